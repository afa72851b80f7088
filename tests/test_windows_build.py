"""The build itself is tried under Wine. Here is only what can go stale between two builds."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent


def test_every_dependency_is_shipped_in_a_version_that_is_allowed():
    lines = (ROOT / "packaging" / "windows" / "wheels.txt").read_text("utf-8").splitlines()
    pins = (line.split("==") for line in lines if not line.startswith("#"))
    shipped = {canonicalize_name(name): version for name, version in pins}
    for text in tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]:
        needed = Requirement(text)
        assert needed.specifier.contains(shipped[canonicalize_name(needed.name)]), text
