"""Usage: batches.py FOLDER [SEEDS [METHOD...]]

Minimises two functions, in 20 and in 100 variables, with 2,000 evaluations in batches of 50. Each run is kept in
FOLDER, and the table of all runs there is printed. The methods are sonde, cma and turbo.
"""

import json
import math
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

BUDGET = 2000
BATCH = 50
# Gives the values of points of the unit cube, a row each.
Function = Callable[[Any], Any]


def ackley(x: Any) -> Any:
    x = 20 * x
    return 20 + math.e - 20 * np.exp(-0.2 * np.sqrt((x**2).mean(axis=1))) - np.exp(np.cos(2 * np.pi * x).mean(axis=1))


def levy(x: Any) -> Any:
    w = 1 + 5 * x
    inner = ((w[:, :-1] - 1) ** 2 * (1 + 10 * np.sin(np.pi * w[:, :-1] + 1) ** 2)).sum(axis=1)
    return np.sin(np.pi * w[:, 0]) ** 2 + inner + (w[:, -1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[:, -1]) ** 2)


# Both have their minimum of 0 at the origin, which each seed moves to a point of its own.
PROBLEMS = {"Ackley in 20 variables": (ackley, 20), "Levy in 100 variables": (levy, 100)}


def run_sonde(function: Function, dimension: int, seed: int) -> None:
    import sonde

    names = [f"x{i}" for i in range(dimension)]
    variables = [{"name": name, "min": 0, "max": 1} for name in names]
    study = sonde.Study({"variables": variables, "goal": {"type": "minimize", "output": "y"}, "seed": seed})
    for _ in range(BUDGET // BATCH):
        trials = study.ask(BATCH)
        values = function(np.array([[trial.variables[name] for name in names] for trial in trials]))
        for trial, value in zip(trials, values, strict=True):
            study.tell(trial, value)


def run_cma(function: Function, dimension: int, seed: int) -> None:
    import cma

    options = {"seed": seed, "popsize": BATCH, "bounds": [0, 1], "verbose": -9}
    search = cma.CMAEvolutionStrategy([0.5] * dimension, 0.2, options)
    for _ in range(BUDGET // BATCH):
        points = search.ask()
        search.tell(points, function(np.array(points)).tolist())


def run_turbo(function: Function, dimension: int, seed: int) -> None:
    """TuRBO-1 (Eriksson et al. 2019) with its published constants, Thompson sampling and restarts.

    Each fit starts from the one before, which makes it several times faster than as published.
    """
    import gpytorch
    import torch
    from botorch.fit import fit_gpytorch_mll
    from botorch.generation import MaxPosteriorSampling
    from botorch.models import SingleTaskGP

    torch.set_num_threads(1)
    torch.set_default_dtype(torch.float64)
    torch.manual_seed(seed)
    sobol = torch.quasirandom.SobolEngine(dimension, scramble=True, seed=seed)
    within = gpytorch.constraints.Interval
    candidates = min(100 * dimension, 5000)
    spent = 0
    while spent < BUDGET:
        points = sobol.draw(min(BATCH * math.ceil(2 * dimension / BATCH), BUDGET - spent))
        values = -torch.tensor(function(points.numpy()))
        spent += len(points)
        matern = gpytorch.kernels.MaternKernel(ard_num_dims=dimension, lengthscale_constraint=within(0.005, 2.0))
        kernel = gpytorch.kernels.ScaleKernel(matern, outputscale_constraint=within(0.05, 20.0))
        noise = gpytorch.likelihoods.GaussianLikelihood(noise_constraint=within(5e-4, 0.2))
        length, successes, failures = 0.8, 0, 0
        while spent < BUDGET and length >= 0.5**7:
            model = SingleTaskGP(points, values.unsqueeze(-1), covar_module=kernel, likelihood=noise)
            evidence = gpytorch.mlls.ExactMarginalLogLikelihood(noise, model)
            fit_gpytorch_mll(evidence, optimizer_kwargs={"options": {"maxiter": 50}})
            scales = matern.lengthscale.detach().flatten()
            center = points[values.argmax()]
            reach = length / 2 * scales / scales.log().mean().exp()
            lower, upper = (center - reach).clamp(0, 1), (center + reach).clamp(0, 1)
            moves = torch.rand(candidates, dimension) < 20 / dimension
            pool = torch.where(moves, lower + (upper - lower) * sobol.draw(candidates), center)
            with torch.no_grad():
                batch = MaxPosteriorSampling(model, replacement=False)(pool, num_samples=BATCH)
            news = -torch.tensor(function(batch.numpy()))
            has_improved = news.max() > values.max() + 1e-3 * values.max().abs()
            successes, failures = (successes + 1, 0) if has_improved else (0, failures + 1)
            if successes == 3 or failures == math.ceil(dimension / BATCH):
                length, successes, failures = min(2 * length, 1.6) if has_improved else length / 2, 0, 0
            points, values = torch.cat([points, batch]), torch.cat([values, news])
            spent += BATCH


METHODS = {"sonde": run_sonde, "cma": run_cma, "turbo": run_turbo}


def measure(method: str, problem: str, seed: int) -> dict[str, Any]:
    shape, dimension = PROBLEMS[problem]
    optimum = np.random.default_rng(seed).uniform(0.2, 0.8, dimension)
    values: list[float] = []

    def function(points: Any) -> Any:
        values.extend(shape(points - optimum))
        return np.array(values[-len(points) :])

    start = time.process_time()
    METHODS[method](function, dimension, seed)
    assert len(values) == BUDGET
    return {"problem": problem, "method": method, "best": min(values), "seconds": time.process_time() - start}


def main(folder: Path, seeds: int, methods: list[str]) -> None:
    warnings.simplefilter("ignore")
    for seed in range(1, seeds + 1):
        for number, problem in enumerate(PROBLEMS):
            for method in methods:
                run = measure(method, problem, seed)
                (folder / f"batches-{number}-{method}-{seed}.json").write_text(json.dumps(run))
    runs = [json.loads(file.read_text()) for file in sorted(folder.glob("batches-*.json"))]
    print("| 2,000 evaluations in batches of 50 | who | best value, by seed | CPU seconds, median |\n|---|---|--:|--:|")
    for problem, method in dict.fromkeys((run["problem"], run["method"]) for run in runs):
        own = [run for run in runs if (run["problem"], run["method"]) == (problem, method)]
        bests = ", ".join(f"{run['best']:.3g}" for run in own)
        print(f"| {problem} | {method} | {bests} | {statistics.median(run['seconds'] for run in own):.1f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 3, sys.argv[3:] or list(METHODS))
