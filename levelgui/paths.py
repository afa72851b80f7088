"""Where the bundled files are."""

from pathlib import Path


def resource(*parts: str) -> Path:
    package = Path(__file__).resolve().parent
    # A wheel holds resources inside the package; a checkout holds them beside it.
    root = package / "resources" if (package / "resources").is_dir() else package.parent / "resources"
    return root.joinpath(*parts)


def example_project() -> Path:
    return resource("examples", "synthetic-site.lvl")
