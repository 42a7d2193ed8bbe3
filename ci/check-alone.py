#!/usr/bin/env python3
"""Checks that each source file of the libraries, and each installed header, compiles alone.

The build compiles several files at once, so a missing #include can go unnoticed there.
Usage: check-alone.py JOBS
"""

import json
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build" / "alone"


def commands() -> list[list[str]]:
    """The compiler's command for each file, which checks it and writes nothing."""
    options = [
        "-DCMAKE_UNITY_BUILD=OFF",
        "-DSONDE_BUILD_PROGRAMS=ON",
        "-DSONDE_BUILD_EXPERIMENTS=ON",
        "-DSONDE_BUILD_TESTS=OFF",
        "-DSONDE_DISPATCH=OFF",
    ]
    subprocess.run(
        ["cmake", "--preset", "portable", "-B", BUILD, *options], cwd=ROOT, check=True, stdout=subprocess.DEVNULL
    )
    by_file = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        by_file[Path(entry["file"])] = [*words[: words.index("-o")], "-fsyntax-only"]

    checks = [[*words, str(file)] for file, words in by_file.items() if file.is_relative_to(ROOT / "libs")]
    for header in sorted(ROOT.glob("libs/*/include/sonde/*/*.h")):
        words = next(words for file, words in by_file.items() if file.is_relative_to(header.parents[3] / "src"))
        checks.append([*words, "-x", "c++-header", str(header)])
    return checks


def errors_of(command: list[str]) -> str:
    result = subprocess.run(command, cwd=BUILD, capture_output=True, text=True, check=False)
    return "" if result.returncode == 0 else result.stderr


def main() -> int:
    checks = commands()
    with ThreadPoolExecutor(int(sys.argv[1])) as pool:
        failures = [errors for errors in pool.map(errors_of, checks) if errors]
    print("".join(failures), end="", file=sys.stderr)
    print(f"{len(checks) - len(failures)} of {len(checks)} files compile alone.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
