"""Small inputs of the kinds that offices have, each with its right answer in a `cases.json`.

`says` is a pattern that the notices, findings, causes or verdict must hold. With `or_says`, the input is ambiguous,
and a refusal or a verdict other than Accept that holds the pattern is right too.
"""

import json
import re
from pathlib import Path

import pytest

CASES = [
    pytest.param(listed.parent, case, id=f"{listed.parent.name}-{number}-{case['args'][1]}")
    for listed in sorted(Path(__file__).parent.glob("cases/*/cases.json"))
    for number, case in enumerate(json.loads(listed.read_text("utf-8")))
]


def pick(result, path):
    """`lines[0].passes` by position, `points[BM2].tied` by name, `suspects.#` for a count."""
    for step in re.findall(r"\[[^]]*\]|[^.[]+", path):
        key = step.strip("[]")
        if step == "#":
            result = len(result)
        elif step == key or key.isdigit():
            result = result[key if step == key else int(key)]
        else:
            result = [item for item in result if key in (item.get("name"), item.get("point"))][-1]
    return result


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_case(folder, case, cli, monkeypatch):
    monkeypatch.chdir(folder)
    status, out, err = cli(*case["args"], "--json")
    result = {} if status else json.loads(out)
    verdict = result.get("verdict", {})
    causes = [cause["text"] for suspect in result.get("suspects", []) for cause in suspect["causes"]]
    findings = [finding["text"] for finding in result.get("findings", [])]
    words = " ".join([err, *result.get("notices", []), *causes, *findings, verdict.get("text", "")])
    for name in filter(lambda name: (folder / name).is_file(), case["args"]):
        words = words.replace(name, "")
    stopped = status or verdict.get("state") in ("check", "redo")
    if stopped and "or_says" in case and re.search(case["or_says"], words, re.IGNORECASE):
        return
    assert (status, err) == (0, "")
    assert case.keys() & {"heights_m", "values", "says"}
    assert re.search(case.get("says", ""), words, re.IGNORECASE)
    within = case.get("within_mm", 0.06)
    heights = {row["point"]: row["height_m"] for line in result.get("lines", []) for row in line.get("rows", [])}
    heights |= {
        point["name"]: point["height_m"] for point in result.get("intermediates", []) + result.get("points", [])
    }
    for name, height in case.get("heights_m", {}).items():
        assert heights[name] == pytest.approx(height, abs=within / 1e3)
    for path, want in case.get("values", {}).items():
        if isinstance(want, float):
            close = 0.5 if "length" in path else within / 1e3 if path.endswith("_m") else within
            assert pick(result, path) == pytest.approx(want, abs=close), path
        else:
            assert pick(result, path) in (want if isinstance(want, list) else [want]), path
