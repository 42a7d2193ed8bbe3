"""Starts the `sonde` program that the package holds."""

import os
import signal
import sys


def main() -> None:
    # Python ignores these two signals, and the program and its commands would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    folder = os.path.join(os.path.dirname(__file__), "bin")
    # The loader finds the program's libraries through /proc, or where there is none, as in a chroot, through this.
    if not os.path.exists("/proc/self/exe"):
        os.environ["LD_ORIGIN_PATH"] = folder
    os.execv(os.path.join(folder, "sonde"), ["sonde", *sys.argv[1:]])


if __name__ == "__main__":
    main()
