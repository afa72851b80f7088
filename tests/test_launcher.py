import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from levelgui import system_libraries


@pytest.fixture
def debian(monkeypatch):
    """A pretended one that lacks one library."""
    monkeypatch.setattr(system_libraries, "loads", lambda name: not name.endswith(("cursor.so.0", "libqxcb.so")))
    monkeypatch.setattr(system_libraries, "shutil", SimpleNamespace(which=lambda tool: tool == "apt-get"))
    monkeypatch.setattr(system_libraries, "sys", SimpleNamespace(platform="linux"))
    monkeypatch.setattr(system_libraries, "_bundled_plugin", lambda platform: f"libq{platform}.so")


@pytest.fixture
def launcher(debian):
    names = runpy.run_path(str(Path(__file__).parent.parent / "packaging" / "launch.py"))["main"].__globals__
    names["ran"] = []
    names["sys"] = SimpleNamespace(platform="linux", exit=names["sys"].exit)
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


def test_the_window_names_what_it_lacks(debian, message_boxes, cli, monkeypatch):
    assert system_libraries.why_no_window() is None  # off screen
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    status, _out, err = cli()
    assert status == 2
    assert "missing: libxcb-cursor.so.0." in err
    assert err.endswith("sudo apt-get install -y --no-install-recommends libxcb-cursor0\n")
    monkeypatch.setattr(system_libraries, "loads", lambda _name: True)
    monkeypatch.delenv("DISPLAY", raising=False)
    assert "no screen" in cli()[2]
