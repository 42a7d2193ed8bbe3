"""Starts the `sonde` program that the package holds."""

import os
import signal
import sys


def main() -> None:
    # Python ignores these two signals, and the program and its commands would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(os.path.join(os.path.dirname(__file__), "bin", "sonde"), ["sonde", *sys.argv[1:]])


if __name__ == "__main__":
    main()
