"""Install all that the tests need into .venv, a browser included, and run every check.

`--quick` runs ruff and the tests that are neither slow nor need a browser. Other arguments go to pytest.
"""

import contextlib
import os
import platform
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# A copy of the list of packages, as it was when they were installed.
INSTALLED = ENVIRONMENT / "installed.toml"
FIND = "from choreographer.browsers import Chromium; print(Chromium.find_browser(skip_local={}) or '')"
FETCH = "import kaleido; print(kaleido.get_chrome_sync())"


def call(*command):
    if subprocess.run([str(part) for part in command], cwd=ROOT).returncode:
        sys.exit(f"This step failed: {' '.join(map(str, command))}")


def browser_from(code):
    """The browser that `code` prints, if it runs here. A fetched one may lack system libraries."""
    try:
        path = subprocess.run([PYTHON, "-c", code], capture_output=True, text=True, timeout=150).stdout.strip()
        if path and os.name != "nt":  # On Windows this would open a window.
            subprocess.run([path, "--version"], capture_output=True, timeout=30, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return path


def apt_commands(*packages):
    apt = [*["sudo"] * (os.geteuid() != 0), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    return [*apt, "update"], [*apt, "install", "--yes", "--no-install-recommends", "-o=Dpkg::Use-Pty=0", *packages]


def install_webkit():
    """On Debian. Elsewhere, or if this fails, the WebKit tests are skipped and say why."""
    is_debian = shutil.which("apt-get") and platform.freedesktop_os_release()["ID"] == "debian"
    if is_debian and not (shutil.which("WebKitWebDriver") and shutil.which("Xvfb")):
        for command in apt_commands("webkit2gtk-driver", "xvfb", "xauth"):
            with contextlib.suppress(OSError):  # There may be no sudo.
                subprocess.run(command)


def debian_browser():
    if not shutil.which("apt-get"):
        sys.exit("The tests need a browser. Install Chrome, Edge or Chromium, or set BROWSER_PATH to one.")
    for command in apt_commands("chromium"):
        call(*command)
    return browser_from(FIND.format(True))


def install():
    wanted = (ROOT / "pyproject.toml").read_bytes()
    if not PYTHON.exists():
        # As `python -m venv` does. Some of macOS's Pythons do not run as a copy.
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    if not INSTALLED.exists() or INSTALLED.read_bytes() != wanted:
        # Compiling each module as it is first used takes less time than compiling them all.
        call(PYTHON, "-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", "-e", ".[test]")
        INSTALLED.write_bytes(wanted)


def find_browser():
    return (
        os.environ.get("BROWSER_PATH")
        or browser_from(FIND.format(True))
        or browser_from(FIND.format(False))
        or browser_from(FETCH)
        or debian_browser()
    )


def main():
    arguments = sys.argv[1:]
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # The tests' matrices are small, and the workers have a core each already.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    install()
    call(PYTHON, "-m", "ruff", "check")
    call(PYTHON, "-m", "ruff", "format", "--check")
    if "--quick" in arguments:
        arguments.remove("--quick")
        arguments += ["-m", "not slow and not browser"]
    else:
        os.environ["BROWSER_PATH"] = find_browser()
        install_webkit()
        call(PYTHON, "-m", "mypy")
    workers = str(min(os.cpu_count() or 1, 4))
    command = [PYTHON, "-m", "pytest", "-q", "-n", workers, "--dist", "worksteal", *arguments]
    sys.exit(subprocess.run(command, cwd=ROOT).returncode)


if __name__ == "__main__":
    main()
