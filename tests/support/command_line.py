"""The `lonja` command, in a process of its own."""

import subprocess
import sys

COMMAND = [sys.executable, "-m", "lonja.cli"]


def lonja(*arguments, cwd=None, status=0):
    """Run it as a user would. It must end with that status, and with no traceback."""
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", timeout=200)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done
