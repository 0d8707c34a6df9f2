"""Runs PVU Desk from a checkout, in an environment of its own (.venv) that it sets up on first use.

python installer/launch.py [FILE]      open the window
python installer/launch.py --demo      open it on a made-up sample office
python installer/launch.py --test      run the tests; further arguments go to pytest
python installer/launch.py --lint      run ruff, mypy and the import contracts
python installer/launch.py --bench     run the benchmark
python installer/launch.py --package   build the program and its installer into dist/
python installer/launch.py --wine      on Debian: test, freeze, install and try the Windows program under Wine
    --wine TESTS...                    only these tests; the arguments go to pytest
    --wine installer                   only freeze, install and try it
    --wine python ARGUMENTS...         run the Windows Python
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
# For each task: the extra dependencies that it needs, and what it runs.
TASKS = {
    "--test": ("test", [["-m", "pytest"]]),
    "--lint": (
        "lint",
        [
            ["-m", "ruff", "check", "."],
            ["-m", "ruff", "format", "--check", "."],
            ["-m", "mypy"],
            ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"],
        ],
    ),
    "--bench": ("test", [["-m", "tests.benchmarks"]]),
    "--package": ("package", [["-m", "installer.package"]]),
}


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        print("PVU Desk needs Python 3.11 or newer.", file=sys.stderr)
        return 1
    sys.path.insert(0, str(ROOT))
    from pvu_desk.gui.shell.system import old_windows_message

    message = old_windows_message()
    if message:
        print(message, file=sys.stderr)
        return 1
    task = arguments[0] if arguments else ""
    if task in ("-h", "--help"):
        print(__doc__)
        return 0
    if task == "--wine":  # it has a Python of its own
        os.chdir(ROOT)
        os.execv(sys.executable, [sys.executable, "-m", "installer.wine", *arguments[1:]])
    extra, commands = TASKS.get(task, ("", []))
    try:
        set_up_environment(extra)
    except (subprocess.CalledProcessError, OSError):
        print(
            f"The environment in {ENVIRONMENT} could not be set up; the cause is above. This step needs the "
            "internet, and on Debian or Ubuntu: sudo apt-get install python3-venv",
            file=sys.stderr,
        )
        return 1
    if not set_up_system_libraries(task):
        return 1
    if not commands:
        return subprocess.call([PYTHON, "-P", "-m", "pvu_desk.gui", *arguments])
    return max(abs(subprocess.call([PYTHON, *command, *arguments[1:]], cwd=ROOT)) for command in commands)


def set_up_environment(extra: str) -> None:
    """Installs again only when the dependencies have changed, or the checkout has moved."""
    stamp = ENVIRONMENT / f"installed-{extra or 'program'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(
        "Setting up PVU Desk's own environment. The first time, this takes a minute or two.",
        file=sys.stderr,
        flush=True,
    )
    if not PYTHON.exists() or subprocess.call([PYTHON, "-c", "import pip"], stderr=subprocess.DEVNULL):
        subprocess.check_call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT])
    subprocess.check_call(
        [
            PYTHON,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "--editable",
            f".[{extra}]" if extra else ".",
        ],
        cwd=ROOT,
        stdout=sys.stderr,
    )
    for done in {stamp, ENVIRONMENT / "installed-program"}:
        done.write_text(wanted)


def set_up_system_libraries(task: str) -> bool:
    """Installs what Qt needs on Linux where that is permitted; otherwise names the command."""
    from pvu_desk.gui.shell import system

    on_screen = task not in TASKS
    if task == "--lint" or (on_screen and task != "--self-test" and not system.has_screen()):
        return True
    command = system.install_command(on_screen)
    if command and sys.platform != "win32" and shutil.which(command[0]):
        sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
        if not sudo or (shutil.which("sudo") and not subprocess.call([*sudo, "true"], stderr=subprocess.DEVNULL)):
            print(f"Installing system libraries: {' '.join(command)}", file=sys.stderr, flush=True)
            for step in [["apt-get", "update"]] * (command[0] == "apt-get") + [command]:
                subprocess.call([*sudo, "env", "DEBIAN_FRONTEND=noninteractive", *step], stdout=subprocess.DEVNULL)
            command = system.install_command(on_screen)
    if command:
        print(system.missing_libraries_message(command), file=sys.stderr)
    return not command


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
