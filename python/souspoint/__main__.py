"""The `souspoint` command, as pip installs it."""

import signal
import sys
from pathlib import Path

from . import _native
from ._command import installed


def main() -> int:
    # Python's own handler would wait for the command to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    is_script = Path(sys.argv[0]).stem == "souspoint"
    program = sys.argv[0] if is_script else installed() or "souspoint"
    return _native.run([program, *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
