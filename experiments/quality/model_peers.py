"""The peers that build a model. Each runs until its Run raises BudgetSpent."""

import contextlib
import importlib
import logging
from typing import Any

import numpy as np
from problem import Array, Run, Variable


def botorch(run: Run) -> None:
    """BoTorch's default model and its tutorials' acquisition functions, through botorch-rust, after 2d + 2 points."""
    if run.problem.rules:
        botorch_under_rules(run, "botorch_rs")
    if run.problem.reference:
        botorch_for_front(run, "botorch_rs")
    import torch
    from botorch_rs import acquisition, exceptions, fit, mlls, models, optim

    torch.set_num_threads(1)
    torch.set_default_dtype(torch.float64)
    torch.manual_seed(run.seed)
    problem = run.problem
    dimension = len(problem.variables)

    def fitted() -> tuple[Any, Any, Any]:
        features = torch.tensor(problem.features(np.array(run.points)))
        values = torch.tensor(np.array(run.readings))
        values[:, 0] *= -1
        model = models.SingleTaskGP(features, values)
        fit.fit_gpytorch_mll(mlls.ExactMarginalLogLikelihood(model.likelihood, model))
        return model, features, values

    def answer() -> Array:
        model, features, _ = fitted()
        return run.points[int(model.posterior(features).mean[:, 0].argmax())]

    def criterion() -> Any:
        model, features, values = fitted()
        if problem.noise or problem.batch > 1:
            return acquisition.qLogNoisyExpectedImprovement(model, features)
        if not problem.constraints:
            return acquisition.LogExpectedImprovement(model, best_f=values.max())
        limits = dict.fromkeys(range(1, 1 + problem.constraints), (None, 0.0))
        feasible = values[(values[:, 1:] <= 0).all(dim=1), 0]
        if len(feasible) == 0:
            return acquisition.LogProbabilityOfFeasibility(model, limits)
        return acquisition.LogConstrainedExpectedImprovement(model, feasible.max(), 0, limits)

    def next_units() -> Array:
        cube = torch.tensor([[0.0] * dimension, [1.0] * dimension])
        # A search that fails numerically is tried again from other starts, and at last replaced by random points.
        for _ in range(3):
            with contextlib.suppress(exceptions.errors.NumericalError):
                return optim.optimize_acqf(criterion(), cube, problem.batch, 10, 512, sequential=True)[0].numpy()
        return torch.rand(problem.batch, dimension).numpy()

    def evaluate(unit: Array) -> None:
        point = problem.lower + unit * (problem.upper - problem.lower)
        run.evaluate(np.where([variable.kind == "integer" for variable in problem.variables], point.round(), point))

    run.answer = answer
    start = problem.batch * -(-min(2 * dimension + 2, 30) // problem.batch)
    if problem.candidates is None:
        for unit in torch.quasirandom.SobolEngine(dimension, scramble=True, seed=run.seed).draw(start).numpy():
            evaluate(unit)
    else:
        for row in problem.candidates[:start]:
            run.evaluate(row)
    while True:
        run.score()
        if problem.candidates is None:
            for unit in next_units():
                evaluate(unit)
        else:
            rows = run.untried_candidates()
            choices = torch.tensor(problem.features(rows))
            for choice in optim.optimize_acqf_discrete(criterion(), problem.batch, choices)[0]:
                run.evaluate(rows[int((choices - choice).abs().sum(dim=1).argmin())])


def botorch_under_rules(run: Run, module: str) -> None:
    """BoTorch's default model and LogEI, after 2d + 2 points from its sampler of polytopes.

    The module is botorch or botorch_rs.
    """
    import torch

    acquisition, fit, models, optim, transforms, sampling = (
        importlib.import_module(f"{module}.{name}")
        for name in ("acquisition", "fit", "models", "optim", "models.transforms", "utils.sampling")
    )
    mlls = importlib.import_module("gpytorch.mlls" if module == "botorch" else f"{module}.mlls")
    torch.set_num_threads(1)
    torch.set_default_dtype(torch.float64)
    torch.manual_seed(run.seed)
    problem = run.problem
    dimension = len(problem.variables)
    bounds = torch.tensor(np.array([problem.lower, problem.upper]))

    def posed(are_equalities: bool) -> list[tuple[Any, Any, float]] | None:
        rules = [rule for rule in problem.rules if rule.is_equality == are_equalities]
        return [(torch.arange(dimension), -torch.tensor(r.weights).double(), -float(r.bound)) for r in rules] or None

    rules = {"inequality_constraints": posed(False), "equality_constraints": posed(True)}
    for point in sampling.get_polytope_samples(2 * dimension + 2, bounds, seed=run.seed, **rules).numpy():
        run.evaluate(point)
    while True:
        run.score()
        values = -torch.tensor(np.array(run.readings))
        points = torch.tensor(np.array(run.points))
        model = models.SingleTaskGP(points, values, input_transform=transforms.Normalize(dimension, bounds=bounds))
        fit.fit_gpytorch_mll(mlls.ExactMarginalLogLikelihood(model.likelihood, model))
        criterion = acquisition.LogExpectedImprovement(model, best_f=values.max())
        run.evaluate(optim.optimize_acqf(criterion, bounds, 1, 10, 512, **rules)[0][0].numpy())


def botorch_for_front(run: Run, module: str) -> None:
    """qLogNEHVI as in BoTorch's tutorials, with its default model for each output, after 2d + 2 points.

    It is told the reference point. The module is botorch or botorch_rs.
    """
    import torch

    logei, objectives, fit, models, optim, sampling = (
        importlib.import_module(f"{module}.{name}")
        for name in (
            *("acquisition.multi_objective.logei", "acquisition.multi_objective.objective"),
            *("fit", "models", "optim", "sampling"),
        )
    )
    mlls = importlib.import_module("gpytorch.mlls" if module == "botorch" else f"{module}.mlls")
    torch.set_num_threads(1)
    torch.set_default_dtype(torch.float64)
    torch.manual_seed(run.seed)
    problem = run.problem
    dimension, count = len(problem.variables), problem.objectives
    cube = torch.tensor([[0.0] * dimension, [1.0] * dimension])
    constraints = [lambda draws, j=j: -draws[..., j] for j in range(count, count + problem.constraints)]

    def evaluate(unit: Any) -> None:
        run.evaluate(problem.lower + unit.numpy() * (problem.upper - problem.lower))

    for number, unit in enumerate(torch.quasirandom.SobolEngine(dimension, True, run.seed).draw(2 * dimension + 2)):
        if problem.candidates is None:
            evaluate(unit)
        else:
            run.evaluate(problem.candidates[number])
    while True:
        run.score()
        features, values = torch.tensor(problem.features(np.array(run.points))), -torch.tensor(np.array(run.readings))
        parts = [models.SingleTaskGP(features, column[:, None]) for column in values.T]
        for part in parts:
            fit.fit_gpytorch_mll(mlls.ExactMarginalLogLikelihood(part.likelihood, part))
        criterion = logei.qLogNoisyExpectedHypervolumeImprovement(
            models.ModelListGP(*parts),
            [-float(worst) for worst in problem.reference],
            features,
            sampler=sampling.SobolQMCNormalSampler(torch.Size([128])),
            objective=objectives.IdentityMCMultiOutputObjective(list(range(count))),
            constraints=constraints or None,
            prune_baseline=True,
        )
        if problem.candidates is None:
            evaluate(optim.optimize_acqf(criterion, cube, 1, 10, 512, options={"maxiter": 200})[0][0])
        else:
            rows = run.untried_candidates()
            choices = torch.tensor(problem.features(rows))
            choice = optim.optimize_acqf_discrete(criterion, 1, choices)[0]
            run.evaluate(rows[int((choices - choice).abs().sum(dim=1).argmin())])


def real_botorch(run: Run) -> None:
    (botorch_for_front if run.problem.reference else botorch_under_rules)(run, "botorch")


def ask_as_defined_by_run(study: Any, variables: list[Variable], space: dict[str, Any]) -> tuple[Any, list[float]]:
    """Asks only for the variables that exist, as a user of Optuna would. The others are 0."""
    trial = study.ask()
    values: list[float | None] = []
    for variable, (name, distribution) in zip(variables, space.items(), strict=True):
        if variable.when and values[variable.when[0]] != variable.when[1]:
            values.append(None)
        elif variable.kind == "label":
            values.append(trial.suggest_categorical(name, distribution.choices))
        else:
            values.append(trial.suggest_float(name, variable.lower, variable.upper))
    return trial, [value or 0 for value in values]


def optuna_study(run: Run, sampler: Any, is_flat: bool = False) -> None:
    """With `is_flat`, Optuna is not told of conditions, and always chooses every variable."""
    import optuna
    from optuna import distributions

    optuna.logging.set_verbosity(logging.ERROR)
    problem = run.problem
    space: dict[str, Any] = {}
    distribution: distributions.BaseDistribution
    for column, variable in enumerate(problem.variables):
        if variable.kind == "label":
            distribution = distributions.CategoricalDistribution(list(range(int(variable.upper) + 1)))
        elif variable.kind == "integer":
            distribution = distributions.IntDistribution(int(variable.lower), int(variable.upper))
        else:
            distribution = distributions.FloatDistribution(variable.lower, variable.upper)
        space[f"x{column:03}"] = distribution
    study = optuna.create_study(sampler=sampler, directions=["minimize"] * problem.objectives)
    while True:
        run.score()
        batch: list[tuple[Any, Array]] = []
        for _ in range(problem.batch):
            if not is_flat and any(variable.when for variable in problem.variables):
                batch.append(ask_as_defined_by_run(study, problem.variables, space))
                continue
            trial = study.ask(space)
            point = run.nearest_allowed([trial.params[name] for name in space], [point for _, point in batch])
            if problem.candidates is not None:
                # The trial is replaced by one at the nearest candidate.
                study.tell(trial, state=optuna.trial.TrialState.FAIL)
                values = [x if v.kind == "real" else int(x) for x, v in zip(point, problem.variables, strict=True)]
                study.enqueue_trial(dict(zip(space, values, strict=True)))
                trial = study.ask(space)
            batch.append((trial, point))
        for trial, point in batch:
            reading = run.evaluate(point).tolist()
            for number, constraint in enumerate(reading[problem.objectives :]):
                trial.set_constraint(f"c{number}", constraint)
            study.tell(trial, reading[: problem.objectives])


def optuna_gp(run: Run, is_flat: bool = False) -> None:
    import optuna
    import torch

    torch.set_num_threads(1)
    is_exact = not run.problem.noise and run.problem.candidates is None
    sampler = optuna.samplers.GPSampler(seed=run.seed, deterministic_objective=is_exact)

    def answer() -> Array:
        # Optuna's own answer is the best reading, and it offers its model only privately.
        from optuna._gp import gp, prior

        features, values = run.problem.features(np.array(run.points)), -np.array(run.readings)[:, 0]
        model = gp.fit_kernel_params(
            X=features,
            Y=(values - values.mean()) / values.std(),
            is_categorical=np.zeros(features.shape[1], dtype=bool),
            log_prior=prior.default_log_prior,
            minimum_noise=prior.DEFAULT_MINIMUM_NOISE_VAR,
            deterministic_objective=False,
        )
        return run.points[int(model.posterior(torch.tensor(features))[0].argmax())]

    run.answer = answer
    optuna_study(run, sampler, is_flat)


def optuna_tpe(run: Run) -> None:
    import optuna

    optuna_study(run, optuna.samplers.TPESampler(seed=run.seed))


def ax(run: Run) -> None:
    import torch
    from ax.api.client import Client
    from ax.api.configs import ChoiceParameterConfig, RangeParameterConfig

    logging.disable(logging.ERROR)
    torch.set_num_threads(1)
    problem = run.problem
    names = [f"x{column}" for column in range(len(problem.variables))]
    parameters = [
        ChoiceParameterConfig(name, [str(label) for label in range(int(v.upper) + 1)], "str", is_ordered=False)
        if v.kind == "label"
        else RangeParameterConfig(name, (v.lower, v.upper), "int" if v.kind == "integer" else "float")
        for name, v in zip(names, problem.variables, strict=True)
    ]
    metrics = ["y", *(f"c{number}" for number in range(problem.constraints))]
    client = Client(random_seed=run.seed)
    client.configure_experiment(parameters)
    client.configure_optimization("-y", [f"{metric} <= 0" for metric in metrics[1:]])

    def point_of(values: dict[str, Any]) -> Array:
        return np.array([float(values[name]) for name in names])

    run.answer = lambda: point_of(client.get_best_parameterization()[0])
    while True:
        run.score()
        for index, values in client.get_next_trials(problem.batch).items():
            client.complete_trial(index, dict(zip(metrics, run.evaluate(point_of(values)).tolist(), strict=True)))
