"""The peers without a global model. Each starts again at random whenever it stops early."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from problem import Array, BudgetSpent, Run


def starts(run: Run) -> Iterator[Array]:
    """Points of the unit cube, the centre first. On a design, where every run would then be alike, only for seed 1."""
    rng = np.random.default_rng([run.seed, 5])
    dimension = len(run.problem.variables)
    if run.seed == 1 or not run.problem.constraints:
        yield np.full(dimension, 0.5)
    while True:
        yield rng.uniform(size=dimension)


def from_unit(run: Run, unit: Array) -> Array:
    problem = run.problem
    point = problem.lower + np.clip(unit, 0, 1) * (problem.upper - problem.lower)
    return np.where([variable.kind == "real" for variable in problem.variables], point, point.round())


def cobyqa(run: Run) -> None:
    """SciPy's COBYQA. A first radius of half the range, as with its `scale=True`, did better than a fifth or a tenth."""
    from scipy import optimize

    known: dict[bytes, Array] = {}

    def readings(unit: Array) -> Array:
        if unit.tobytes() not in known:
            known[unit.tobytes()] = run.evaluate(from_unit(run, unit))
        return known[unit.tobytes()]

    limits = [optimize.NonlinearConstraint(lambda x: readings(x)[1:], -np.inf, 0)] if run.problem.constraints else []
    for start in starts(run):
        optimize.minimize(
            lambda x: readings(x)[0],
            start,
            method="COBYQA",
            bounds=[(0, 1)] * len(start),
            constraints=limits,
            options={"initial_tr_radius": 0.5, "final_tr_radius": 1e-9},
        )


def cma_es(run: Run) -> None:
    """With a first step of a fifth of the range. Under noise its answer is the mean of its distribution."""
    import cma

    problem = run.problem
    integers = [column for column, variable in enumerate(problem.variables) if variable.kind == "integer"]
    margin = np.where([variable.kind == "integer" for variable in problem.variables], 0.499, 0)
    for number, start in enumerate(starts(run)):
        options = {
            "bounds": [problem.lower - margin, problem.upper + margin],
            "CMA_stds": problem.upper - problem.lower + 2 * margin,
            "integer_variables": integers,
            "seed": 1000 * run.seed + number,
            "verbose": -9,
        }
        search = cma.CMAEvolutionStrategy(from_unit(run, start), 0.2, options)
        run.answer = lambda search=search: search.result.xfavorite  # type: ignore[misc]
        while not search.stop():
            points = search.ask()
            units = (np.array(points) - problem.lower) / (problem.upper - problem.lower)
            search.tell(points, [run.evaluate(from_unit(run, unit))[0] for unit in units])


def nomad(run: Run) -> None:
    """With its default searches, and the progressive barrier for constraints."""
    import PyNomad

    problem = run.problem

    def black_box(x: Any) -> int:
        # No exception may pass through NOMAD.
        with contextlib.suppress(BudgetSpent):
            readings = run.evaluate(np.array([x.get_coord(column) for column in range(x.size())]))
            x.setBBO(" ".join(map(repr, readings.tolist())).encode())
            return 1
        return 0

    kinds = " ".join("R" if variable.kind == "real" else "I" for variable in problem.variables)
    for start in starts(run):
        run.score()
        options = [
            "BB_OUTPUT_TYPE OBJ" + " PB" * problem.constraints,
            f"BB_INPUT_TYPE ({kinds})",
            f"MAX_BB_EVAL {problem.budget - len(run.points)}",
            f"SEED {run.seed}",
            "DISPLAY_DEGREE 0",
        ]
        PyNomad.optimize(
            black_box, from_unit(run, start).tolist(), problem.lower.tolist(), problem.upper.tolist(), options
        )
