"""Sets levelgui up in .venv and runs it. Needs nothing but Python 3.11 or newer.

python packaging/launch.py [ARGUMENT...]   open the window, or run a levelgui command
python packaging/launch.py test [...]      run the tests
python packaging/launch.py check           run ruff, mypy and import-linter
python packaging/launch.py windows         on Debian or Ubuntu: build the installer and the zip for Windows
python packaging/launch.py wine [test ...] install and try that build under Wine, or run the tests there
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))
from levelgui.system_libraries import install_command, missing_libraries  # noqa: E402

ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")


def as_root() -> list[str] | None:
    """What to put before a command to run it as root without asking; None if that cannot be done."""
    if getattr(os, "geteuid", lambda: 1)() == 0:
        return []
    if shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0:
        return ["sudo", "-n"]
    return None


def install_system(missing: dict[str, str]) -> None:
    """Install the packages, or stop with the one line that does."""
    command = install_command(missing)
    if command is None:
        sys.exit(f"levelgui needs these from your system's packages: {', '.join(missing)}")
    prefix = as_root()
    if prefix is not None:
        print("Installing system packages:", " ".join(command), flush=True)
        if command[0] == "apt-get":
            subprocess.run([*prefix, "apt-get", "update", "-qq"])
        if subprocess.run([*prefix, "env", "DEBIAN_FRONTEND=noninteractive", *command]).returncode == 0:
            return
    sys.exit(f"System packages are missing. Run this, then start again:\n\n    sudo {' '.join(command)}")


def ensure_qt_libraries(screen: bool) -> None:
    if sys.platform == "linux" and (missing := missing_libraries(screen)):
        install_system(missing)


def ensure_environment(development: bool) -> None:
    stamp = ENVIRONMENT / "installed"
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    installed = stamp.read_text() if stamp.exists() and PYTHON.exists() else ""
    if installed == f"{state} dev" or (installed == state and not development):
        return
    print("Setting up levelgui in .venv. The first time takes a few minutes.", file=sys.stderr, flush=True)
    create = [sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]
    if not installed and subprocess.run(create).returncode:
        install_system({"venv": "python3-venv python3 python"})  # Debian ships it apart
        subprocess.run(create, check=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, "-e", ".[dev]" if development else "."], cwd=ROOT).returncode:
        sys.exit("The installation failed: see pip's message above.")
    stamp.write_text(f"{state} dev" if development else state)


def ensure_tools(tools: dict[str, str]) -> None:
    """By the names of their commands and of their Debian packages."""
    if not shutil.which("apt-get"):
        sys.exit("The build for Windows is made and tried on Debian or Ubuntu.")
    if missing := {tool: package for tool, package in tools.items() if not shutil.which(tool)}:
        install_system(missing)


def for_windows(task: str, arguments: list[str]) -> int:
    from windows import build, check

    if task == "windows":
        ensure_tools(build.TOOLS)
        return build.main()
    ensure_tools(check.TOOLS)
    return check.main(arguments)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what an older Python meets first)
        sys.exit("levelgui needs Python 3.11 or newer.")
    task = arguments[0] if arguments else ""
    if task in ("windows", "wine"):
        return for_windows(task, arguments[1:])
    ensure_environment(development=task in ("test", "check"))
    if task == "check":
        checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(subprocess.run([str(SCRIPTS / tool), *rest], cwd=ROOT).returncode for tool, *rest in checks)
    if task == "test":
        ensure_qt_libraries(screen=False)
        return subprocess.run([str(PYTHON), "-m", "pytest", *arguments[1:]], cwd=ROOT).returncode
    if task in ("", "--example") or Path(task).exists():
        ensure_qt_libraries(screen=True)
    return subprocess.run([str(PYTHON), "-m", "levelgui", *arguments]).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
