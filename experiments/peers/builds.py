"""Usage: builds.py BUILD_DIR

Prints the cost of a suggestion by the wheel and by the .deb, beside that of the native build, and that of importing
the package. It measures whichever of the two `make wheel` and `make package` have left in BUILD_DIR.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from studies import MAXIMIZE, cost_of, cost_on_copy, make_study

REPEATS = 7


def main(build: Path, scratch: Path) -> None:
    programs = {"native": build / "bin/sonde"}
    for wheel in sorted(build.glob("dist/*.whl"))[-1:]:
        subprocess.run(["pip", "install", "--quiet", "--no-deps", "--target", scratch / "wheel", wheel], check=True)
        programs[f"the wheel, {wheel.stat().st_size / 1e6:.1f} MB"] = scratch / "wheel/sonde/bin/sonde"
    for package in sorted(build.glob("portable/*.deb"))[-1:]:
        subprocess.run(["dpkg-deb", "--extract", package, scratch / "deb"], check=True)
        programs["the .deb"] = scratch / "deb/usr/bin/sonde"

    print(f"| CPU time, least of {REPEATS} | native, ms | {' | '.join(list(programs)[1:])} |")
    print("|---|" + "--:|" * len(programs))
    level_set = {"type": "level-set", "output": "y", "above": 1}
    for name, results, count, goal in (
        ("`ask` at 1,000 results", 1000, "1", MAXIMIZE),
        ("`ask -n 50` at 50 results", 50, "50", MAXIMIZE),
        ("`ask` for a level set, at 200 results", 200, "1", level_set),
    ):
        study = make_study(programs["native"], scratch / "study", results, goal=goal)
        rounds = [[cost_on_copy(p, "ask", study, "-n", count) for p in programs.values()] for _ in range(REPEATS)]
        native, *others = (min(cost.cpu_seconds for cost in costs) for costs in zip(*rounds, strict=True))
        print(f"| {name} | {1000 * native:.0f} | {' | '.join(f'{other / native:.2f} times' for other in others)} |")

    if (scratch / "wheel").exists():
        path = str(scratch / "wheel")
        bare, numpy, sonde = (
            min(cost_of([sys.executable, "-c", code], PYTHONPATH=path).seconds for _ in range(REPEATS))
            for code in ("", "import numpy", "import sonde")
        )
        print(f"\nImporting sonde takes {1000 * (sonde - bare):.0f} ms, and NumPy {1000 * (numpy - bare):.0f} ms.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), Path(folder))
