import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest


@pytest.fixture
def launcher():
    """The launcher on a pretended Debian that lacks one library."""
    names = runpy.run_path(str(Path(__file__).parent.parent / "packaging" / "launch.py"))["main"].__globals__
    names["ran"] = []
    names["loads"] = lambda library: library != "libxcb-cursor.so.0"
    names["sys"] = SimpleNamespace(platform="linux", exit=names["sys"].exit)
    names["shutil"] = SimpleNamespace(which=lambda tool: tool == "apt-get")
    names["subprocess"] = SimpleNamespace(run=lambda words: names["ran"].append(words) or SimpleNamespace(returncode=0))
    return names


def test_missing_libraries_are_installed_where_allowed(launcher):
    launcher["as_root"] = list
    launcher["ensure_qt_libraries"](screen=False)
    assert not launcher["ran"]
    launcher["ensure_qt_libraries"](screen=True)
    assert launcher["ran"][-1][-1] == "libxcb-cursor0"


def test_otherwise_the_line_that_does_is_printed(launcher):
    launcher["as_root"] = lambda: None
    with pytest.raises(SystemExit, match=r"sudo apt-get install .* libxcb-cursor0$"):
        launcher["ensure_qt_libraries"](screen=True)
    assert not launcher["ran"]
