"""Usage: scale.py PROGRAM

Prints how the cost of the `sonde` program grows with the results of a study, the trials of a run and the points of
a batch.
"""

import sys
import tempfile
from pathlib import Path

from studies import MAXIMIZE, cost_of, cost_on_copy, make_study

GOALS = {
    "an optimum": MAXIMIZE,
    "a front": {"type": "pareto", "objectives": [{"maximize": "y"}, {"minimize": "z"}]},
    "a level set": {"type": "level-set", "output": "y", "above": 1},
}


def main(program: Path, scratch: Path) -> None:
    print("| CPU seconds and MB | goal | 1,000 results | 10,000 | 100,000 |\n|---|---|--:|--:|--:|")
    for name, goal in GOALS.items():
        cells: dict[str, list[str]] = {"the first `ask`": [], "the next": [], "`result`": []}
        for results in (1000, 10_000, 100_000):
            study = make_study(program, scratch / "study", results, goal=goal)
            for row, command in zip(cells.values(), ("ask", "ask", "result"), strict=True):
                cost = cost_of([program, command, study])
                row.append(f"{cost.cpu_seconds:.2g}, {cost.megabytes:.0f}")
        for label, costs in cells.items():
            print(f"| {label} | {name} | {' | '.join(costs)} |", flush=True)

    print("\n| CPU seconds | goal | 100 points | 1,000 | ratio |\n|---|---|--:|--:|--:|")
    for name, goal in GOALS.items():
        study = make_study(program, scratch / "study", 50, goal=goal)
        few, many = (cost_on_copy(program, "ask", study, "-n", count).cpu_seconds for count in ("100", "1000"))
        print(f"| `ask -n` after 50 results | {name} | {few:.2g} | {many:.2g} | {many / few:.1f} |", flush=True)

    # The time on the clock is mostly that of the disk, on which each result is made safe.
    print("\n| CPU seconds | 1,000 trials | 10,000 | ratio |\n|---|--:|--:|--:|")
    counter = ["sh", "-c", "while read -r line; do echo $((n += 1)); done"]
    study = make_study(program, scratch / "study", 0, method="random", command=counter, protocol="stream", noise="none")
    few, many = (cost_on_copy(program, "run", study, "--budget", budget).cpu_seconds for budget in ("1000", "10000"))
    print(f"| `run` with `random` | {few:.2g} | {many:.2g} | {many / few:.1f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), Path(folder))
