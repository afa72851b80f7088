import ast
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "levelgui"
ROOMS = {f"levelgui.{path.parent.parent.name}.{path.parent.name}" for path in PACKAGE.glob("*/*/__init__.py")}
ROOMS.remove("levelgui.model.edits")  # its modules are the names: edits.runs, edits.marks


def test_a_room_is_entered_by_its_package():
    found = []
    for path in PACKAGE.rglob("*.py"):
        own = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
        modules = [n.module for n in ast.walk(ast.parse(path.read_bytes())) if isinstance(n, ast.ImportFrom)]
        others = {room for room in ROOMS if not f"{own}.".startswith(f"{room}.")}
        found += [(path.name, module) for module in modules if any(module.startswith(f"{room}.") for room in others)]
    assert found == []
