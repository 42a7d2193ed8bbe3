"""Usage: measure.py PEER FOLDER

Runs a peer on the cases of FOLDER/inputs.json that it can do, and writes FOLDER/PEER.json. sonde-peers judges the
results. Times are CPU times, without imports, set-up and a first call to warm up.
"""

import functools
import importlib
import importlib.metadata
import json
import logging
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Case = dict[str, Any]
# Sets a case up, and returns the work to be timed.
Task = Callable[[Case], Callable[[], list[float]]]


WEIGHTS = np.array([1, 1.2, 3, 3.2])
WIDTHS = np.array(
    [[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]]
)
CENTRES = 1e-4 * np.array(
    [
        [1312, 1696, 5569, 124, 8283, 5886],
        [2329, 4135, 8307, 3736, 1004, 9991],
        [2348, 1451, 3522, 2883, 3047, 6650],
        [4047, 8828, 8732, 5743, 1091, 381],
    ]
)


def hartmann(point: Any) -> float:
    """Hartmann-6, negated."""
    return float(WEIGHTS @ np.exp(-(WIDTHS * (np.asarray(point) - CENTRES) ** 2).sum(axis=1)))


class BoTorch:
    """BoTorch, or botorch-rust, which has the same interface. Both use their default model and optimisers."""

    def __init__(self, package: str) -> None:
        self.package = package
        self.torch = importlib.import_module("torch")
        self.torch.set_num_threads(1)
        self.torch.set_default_dtype(self.torch.float64)
        mlls = "gpytorch.mlls" if package == "botorch" else f"{package}.mlls"
        self.likelihood = importlib.import_module(mlls).ExactMarginalLogLikelihood

    def tasks(self) -> dict[str, Task]:
        return {
            "loop": self.loop,
            "fit": self.fit,
            "logei": self.logei,
            "path": self.path,
            "lookahead": self.lookahead,
        }

    def get(self, module: str, name: str) -> Any:
        return getattr(importlib.import_module(f"{self.package}.{module}"), name)

    def data(self, case: Case) -> tuple[Any, Any]:
        self.torch.manual_seed(case["seed"])
        return self.torch.tensor(case["points"]), self.torch.tensor(case["values"]).unsqueeze(-1)

    def fitted(self, points: Any, values: Any) -> Any:
        model = self.get("models", "SingleTaskGP")(points, values)
        self.get("fit", "fit_gpytorch_mll")(self.likelihood(model.likelihood, model))
        return model

    def maximize(self, acquisition: Any, dimension: int, q: int = 1, raw_samples: int = 512) -> Any:
        bounds = self.torch.tensor([[0.0] * dimension, [1.0] * dimension])
        optimize = self.get("optim", "optimize_acqf")
        return optimize(acquisition, bounds=bounds, q=q, num_restarts=10, raw_samples=raw_samples)[0][0]

    def best_by_logei(self, model: Any, values: Any) -> Any:
        return self.maximize(self.get("acquisition", "LogExpectedImprovement")(model, best_f=values.max()), 6)

    def loop(self, case: Case) -> Callable[[], list[float]]:
        def work() -> list[float]:
            points, values = self.data(case)
            for _ in range(case["steps"]):
                point = self.best_by_logei(self.fitted(points, values), values)
                points = self.torch.cat([points, point.unsqueeze(0)])
                values = self.torch.cat([values, self.torch.tensor([[hartmann(point)]])])
            return [float(values.max())]

        return work

    def fit(self, case: Case) -> Callable[[], list[float]]:
        points, values = self.data(case)

        def work() -> list[float]:
            model = self.fitted(points, values)
            parts = (model.covar_module.lengthscale, model.likelihood.noise, model.mean_module.constant)
            return [float(number) for part in parts for number in self.torch.as_tensor(part).flatten()]

        return work

    def logei(self, case: Case) -> Callable[[], list[float]]:
        points, values = self.data(case)
        model = self.fitted(points, values)
        return lambda: list(self.best_by_logei(model, values).tolist())

    def path(self, case: Case) -> Callable[[], list[float]]:
        model = self.fitted(*self.data(case))
        targets = self.torch.tensor(case["targets"])
        draw = self.get("sampling.pathwise", "draw_matheron_paths")

        def work() -> list[float]:
            with self.torch.no_grad():
                return list(draw(model, sample_shape=self.torch.Size([1]))(targets).flatten().tolist())

        return work

    def lookahead(self, case: Case) -> Callable[[], list[float]]:
        points, values = self.data(case)
        model = self.fitted(points, values)
        module = "acquisition.multi_step_lookahead"

        def work() -> list[float]:
            acquisition = self.get(module, "qMultiStepLookahead")(
                model,
                batch_sizes=[2],
                num_fantasies=[case["fantasies"]],
                valfunc_cls=[
                    self.get("acquisition", "ExpectedImprovement"),
                    self.get("acquisition", "qExpectedImprovement"),
                ],
                valfunc_argfacs=[self.get(module, "make_best_f")] * 2,
                inner_mc_samples=[None, case["samples"]],
            )
            q = acquisition.get_augmented_q_batch_size(1)
            return list(self.maximize(acquisition, 2, q, raw_samples=256).tolist())

        return work


def sonde_loop(case: Case) -> Callable[[], list[float]]:
    import sonde

    space = {f"x{i}": (0.0, 1.0) for i in range(6)}
    start = [dict(zip(space, point, strict=True)) for point in case["points"]]

    def work() -> list[float]:
        budget = len(start) + case["steps"]
        result = sonde.minimize(lambda **x: -hartmann(list(x.values())), space, budget, seed=case["seed"], start=start)
        assert result.best
        return [-result.best.value]

    return work


def gp_sampler(seed: int) -> Any:
    importlib.import_module("torch").set_num_threads(1)
    return importlib.import_module("optuna").samplers.GPSampler(seed=seed, deterministic_objective=True)


def sonde_sampler(seed: int) -> Any:
    return importlib.import_module("sonde.optuna").Sampler(seed=seed, deterministic_objective=True)


def optuna_loop(make_sampler: Callable[[int], Any], case: Case) -> Callable[[], list[float]]:
    import optuna

    optuna.logging.set_verbosity(logging.ERROR)
    space: dict[str, Any] = {f"x{i}": optuna.distributions.FloatDistribution(0, 1) for i in range(6)}

    def work() -> list[float]:
        sampler = make_sampler(case["seed"])
        study = optuna.create_study(direction="maximize", sampler=sampler)
        for point, value in zip(case["points"], case["values"], strict=True):
            params = dict(zip(space, point, strict=True))
            study.add_trial(optuna.trial.create_trial(params=params, distributions=space, value=value))
        study.optimize(
            lambda trial: hartmann([trial.suggest_float(name, 0, 1) for name in space]),
            n_trials=case["steps"],
        )
        return [study.best_value]

    return work


def cma_search(case: Case) -> Callable[[], list[float]]:
    import cma

    weights = np.array(case["values"])

    def work() -> list[float]:
        options = {"seed": case["seed"] + 1, "verbose": -9}
        search = cma.CMAEvolutionStrategy(case["points"][0], case["step_size"], options)
        while search.countevals < case["evaluations"]:
            points = search.ask()
            search.tell(points, [float(weights @ (point * point)) for point in points])
        return [search.best.f]

    return work


def tasks_of(peer: str) -> dict[str, Task]:
    if peer == "sonde-python":
        return {"loop": sonde_loop}
    if peer in ("optuna", "sonde-optuna"):
        return {"loop": functools.partial(optuna_loop, gp_sampler if peer == "optuna" else sonde_sampler)}
    if peer == "cma":
        return {"cma": cma_search}
    return BoTorch({"botorch": "botorch", "botorch-rust": "botorch_rs"}[peer]).tasks()


def measure(task: Task, cases: list[Case]) -> list[dict[str, Any]]:
    task({**cases[0], "steps": 2})()
    runs = []
    for case in cases:
        if "steps" in case and not np.isclose(hartmann(case["points"][0]), case["values"][0]):
            raise ValueError("this Hartmann-6 is not sonde's")
        work = task(case)
        start = time.process_time()
        result = work()
        runs.append({"seconds": time.process_time() - start, "result": result})
    return runs


def main(peer: str, folder: Path) -> None:
    warnings.simplefilter("ignore")
    tasks = tasks_of(peer)
    version = "this build" if peer.startswith("sonde-") else importlib.metadata.version(peer)
    report: dict[str, Any] = {"version": version, "runs": {}, "errors": {}}
    for contest in json.loads((folder / "inputs.json").read_text()):
        if contest["task"] not in tasks:
            continue
        print(contest["id"], flush=True)
        try:
            report["runs"][contest["id"]] = measure(tasks[contest["task"]], contest["cases"])
        except Exception as error:  # noqa: BLE001  Whatever a peer cannot do goes into the table.
            report["errors"][contest["id"]] = f"{type(error).__name__}: {error}"
    (folder / f"{peer}.json").write_text(json.dumps(report))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
