"""Accept is never wrong, and harmless files are seldom stopped."""

import json

from tests.formats.tables.invented_surveys import first_difference, make_case

CASES = 200


def test_accept_is_never_wrong_and_seldom_withheld(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stopped = []
    for number in range(1, CASES + 1):
        case = make_case(7, number)
        for name, data in case.files.items():
            (tmp_path / name).write_bytes(data)
        status, out, _err = cli(*case.args, "--json")
        assert status in (0, 2)
        if status == 0 and (result := json.loads(out))["verdict"]["state"] == "accept":
            assert first_difference(case, result) == "", case.changes
        elif not case.harmful:
            stopped.append(case.changes)
    assert len(stopped) <= 0.06 * CASES, stopped
