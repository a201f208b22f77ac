"""What is about the `souspoint` command itself."""

from __future__ import annotations

import shutil
import subprocess
import sys
import sysconfig

from . import _native
from ._arguments import path_of
from ._errors import UsageError
from ._options import FilePath


def installed() -> str | None:
    """The command that came with this package, or else the one on the PATH."""
    return shutil.which("souspoint", path=sysconfig.get_path("scripts")) or shutil.which("souspoint")


def paraview_plugin(output: FilePath) -> None:
    """Write the plugin with which ParaView opens .rmed and .med files itself.

    >>> souspoint.paraview_plugin("reader.py")
    """
    _native.paraview_plugin(path_of(output, "output"), installed())


def completions(shell: str) -> str:
    """The script that completes the command's options in a shell.

    >>> "--fibre-group" in souspoint.completions("bash")
    True
    """
    command = [sys.executable, "-m", "souspoint", "completions", "--", str(shell)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        raise UsageError(f"`shell` has {shell!r}, expected bash, elvish, fish, powershell or zsh")
    return done.stdout
