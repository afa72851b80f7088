import json
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys):
    """Runs a command and gives (status, stdout, stderr); `cli.json` gives the parsed output of a success."""
    from levelgui.cli import main

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return (status, *capsys.readouterr())

    def as_json(*words):
        status, out, err = run(*words, "--json")
        assert (status, err) == (0, "")
        return json.loads(out, parse_constant=pytest.fail)

    run.json = as_json
    return run


@pytest.fixture
def write(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def message_boxes(monkeypatch):
    """The texts of Windows' own boxes, which would wait for a click."""
    shown = []
    if os.name == "nt":
        monkeypatch.setattr("ctypes.windll.user32.MessageBoxW", lambda _window, text, *_rest: shown.append(text))
    return shown
