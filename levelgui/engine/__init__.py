"""From a project to results, one method to a module. No Qt, no files. See docs/methods.md."""
