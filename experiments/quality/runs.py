"""Makes the runs, and keeps those of the peers in files so that each is made once."""

import csv
import functools
import multiprocessing
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from contenders import CONTENDERS, Contender
from families import FAMILIES, Family
from problem import CHECKPOINTS, BudgetSpent, Problem, Run

REGRET_COLUMNS = [f"regret {checkpoint + 1}" for checkpoint in range(CHECKPOINTS)]


class Case(NamedTuple):
    family: str
    problem: str
    seed: int


# For each case, the regret at each checkpoint.
Results = dict[Case, list[float]]


def cases_of(family: Family, first_seed: int) -> list[Case]:
    seeds = range(first_seed, first_seed + family.seeds)
    return [Case(family.name, problem, seed) for seed in seeds for problem in family.problems]


@functools.cache
def problem_of(case: Case) -> Problem:
    return next(family for family in FAMILIES if family.name == case.family).make(case.problem, case.seed)


def finish(job: tuple[str, Case]) -> tuple[Case, list[str]]:
    """Every contender's regrets are rounded alike, to the four digits that are stored."""
    name, case = job
    warnings.simplefilter("ignore")
    run = Run(problem_of(case), case.seed)
    with suppress(BudgetSpent):
        next(contender for contender in CONTENDERS if contender.name == name).solve(run)
    return case, [f"{regret:.4g}" for regret in run.regrets]


def results_of(contender: Contender, families: list[Family], first_seed: int, store: Path, jobs: int) -> Results:
    """A peer's runs are taken from its file in `store`, unless its version or the problem has changed."""
    cases = [
        case for family in families for case in cases_of(family, first_seed)[: contender.most_runs.get(family.name, 0)]
    ]
    path = store / f"{contender.name.lower().replace(' ', '-')}.csv"
    rows: dict[Case, list[str]] = {}
    if contender.package and path.exists():
        with path.open(newline="") as file:
            for version, family, problem, seed, *rest in list(csv.reader(file))[1:]:
                if version == contender.version:
                    rows[Case(family, problem, int(seed))] = rest
    fingerprints = {case: problem_of(case).fingerprint() for case in cases}
    missing = [(contender.name, case) for case in cases if case not in rows or rows[case][0] != fingerprints[case]]
    print(f"{contender.name}: {len(missing)} of {len(cases)} runs to make", file=sys.stderr)
    with multiprocessing.Pool(jobs) as pool:
        for case, regrets in pool.imap_unordered(finish, missing):
            rows[case] = [fingerprints[case], *regrets]
            if contender.package:
                header = ["version", *Case._fields, "fingerprint", *REGRET_COLUMNS]
                write(path, [header, *([contender.version, *each, *rest] for each, rest in sorted(rows.items()))])
    return {case: [float(regret) for regret in rows[case][1:]] for case in cases}


def write(path: Path, rows: Sequence[Sequence[object]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".draft")
    with draft.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
    draft.replace(path)
