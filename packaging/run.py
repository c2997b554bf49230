"""Set SpectraView up in .venv and use it. Needs only Python 3.11 or newer.

python packaging/run.py               open the window on the example
python packaging/run.py FILE ...      open these files (or give any spectraview command)
python packaging/run.py test [...]    ruff, mypy, import-linter and pytest (with these arguments)
python packaging/run.py build         make the standalone application in dist/
"""

from __future__ import annotations

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
SYSTEM = runpy.run_path(str(ROOT / "spectraview" / "system.py"))


def say(message: str) -> None:
    print(f"== {message}", file=sys.stderr, flush=True)


def as_administrator() -> list[str] | None:
    """How to run a command as root without asking for a password, if that can be done."""
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        return []
    sudo = ["sudo", "-n"]
    if shutil.which("sudo") and not subprocess.run([*sudo, "true"], capture_output=True).returncode:
        return sudo
    return None


def install_system_packages(lacking: list[str]) -> None:
    prefix = as_administrator()
    if prefix is not None:
        say(f"installing {', '.join(lacking)}")
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        for command in SYSTEM["install_commands"](lacking):
            subprocess.run([*prefix, *command], env=quiet, stdout=sys.stderr)


def prepare_system(x11: bool) -> None:
    if lacking := SYSTEM["missing"](x11):
        install_system_packages(lacking)
    if lacking := SYSTEM["missing"](x11):
        say(SYSTEM["explain"](lacking))  # not fatal: most commands work without them


def make_environment() -> None:
    say("making the environment .venv")
    command = [sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]
    if not subprocess.run(command, capture_output=True).returncode:
        return
    package = f"python{sys.version_info[0]}.{sys.version_info[1]}-venv"  # Debian splits it off
    if shutil.which("apt-get"):
        install_system_packages([package])
    if subprocess.run(command).returncode:
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        sys.exit(f"The environment could not be made. On Debian: sudo apt-get install {package}")


def prepare_environment(extra: str) -> None:
    """Install once for each state of pyproject.toml, each place of the checkout and each extra."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == state:
        return
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    if not PYTHON.exists() or subprocess.run([*pip, "--version"], capture_output=True).returncode:
        make_environment()
    say("installing SpectraView and its libraries (once; about a minute)")
    target = f".[{extra}]" if extra else "."
    if subprocess.run([*pip, "install", "-q", "-e", target], cwd=ROOT).returncode:
        sys.exit("The installation failed: pip's message is above.")
    stamp.write_text(state)


def drop_stale_kernels() -> None:
    """numba keeps a kernel's machine code even when a function that it calls has changed."""
    sources = sorted((ROOT / "spectraview").rglob("*.py"))
    state = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    stamp = ENVIRONMENT / "compiled"
    if not stamp.exists() or stamp.read_text() != state:
        for compiled in (ROOT / "spectraview").rglob("*.nb[ic]"):
            compiled.unlink()
        stamp.write_text(state)


def run_checks(pytest_arguments: list[str]) -> int:
    lint_imports = "from importlinter.cli import lint_imports_command as run; run()"
    checks = {
        "ruff": ["-m", "ruff", "check", "."],
        "ruff format": ["-m", "ruff", "format", "--check", "."],
        "mypy": ["-m", "mypy"],
        "import-linter": ["-c", lint_imports],
        "pytest": ["-m", "pytest", "-q", *(pytest_arguments or ["-n", "2", "--dist", "loadfile"])],
    }
    failed = []
    for name, arguments in checks.items():
        say(name)
        if subprocess.run([PYTHON, *arguments], cwd=ROOT).returncode:
            failed.append(name)
    if failed:
        say(f"failed: {', '.join(failed)}")
    return int(bool(failed))


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info[:2]) < (3, 11):
        sys.exit(f"SpectraView needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    task = arguments[0] if arguments and arguments[0] in ("test", "build") else ""
    prepare_system(x11=task != "test")
    prepare_environment(task)
    drop_stale_kernels()
    if task == "test":
        return run_checks(arguments[1:])
    if task == "build":
        return subprocess.run([PYTHON, ROOT / "packaging" / "build.py", *arguments[1:]]).returncode
    return subprocess.run([PYTHON, "-m", "spectraview", *(arguments or ["--demo"])]).returncode


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
