"""Where the bundled files are."""

from pathlib import Path


def _bundled(folder: str) -> Path:
    package = Path(__file__).resolve().parent
    # A wheel holds these inside the package; a checkout holds them beside it.
    return package / folder if (package / folder).is_dir() else package.parent / folder


def resource(*parts: str) -> Path:
    return _bundled("resources").joinpath(*parts)


def manual(*parts: str) -> Path:
    return _bundled("docs").joinpath(*parts)


def example_project(name: str = "site") -> Path:
    return resource("examples", f"synthetic-{name}.lvl")
