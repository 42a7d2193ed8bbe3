"""The sampler itself."""

import json
import math
import secrets
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler, RandomSampler
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from sonde._core import InputError
from sonde._log import logger
from sonde._values import whole
from sonde.optuna._mirror import Mirror, Row
from sonde.optuna._space import Params, Space

# A running trial shows only the parameters that it has asked for so far, so all that were chosen for it are kept
# under this key of its system attributes, where other threads and processes see them.
_CHOSEN_KEY = "sonde:params"
# Where Optuna 4 and 5 both look for a list of constraints.
_CONSTRAINTS_KEY = "constraints"
_MOST_MIRRORS = 8


class Sampler(BaseSampler):
    """Samples by sonde's default method: for one objective or several, with constraints and conditional parameters.

        study = optuna.create_study(sampler=sonde.optuna.Sampler(seed=1))

    `n_startup_trials` is the size of the space-filling start, which otherwise grows with the parameters. With
    `deterministic_objective`, no noise is learned. Constraints hold at or below 0: they come from
    `trial.set_constraint` in Optuna 5, or from `constraints_func(trial)`. Failed and pruned trials, and those with an
    infinitely bad value, mark places to avoid.
    """

    def __init__(
        self,
        *,
        seed: int | None = None,
        n_startup_trials: int | None = None,
        deterministic_objective: bool = False,
        constraints_func: Callable[[FrozenTrial], Sequence[float]] | None = None,
    ) -> None:
        seed = secrets.randbits(32) if seed is None else whole(seed, "seed", bits=32)
        self._settings = {
            "seed": seed,
            "initial_points": None if n_startup_trials is None else whole(n_startup_trials, "n_startup_trials") or 1,
            "noise": "none" if deterministic_objective else "learn",
        }
        self._constraints_func = constraints_func
        self._random = RandomSampler(seed)
        self._has_warned = False
        self._lock = threading.Lock()
        # By their problems, with the last one used at the end.
        self._mirrors: dict[str, Mirror] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_lock": None, "_mirrors": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    def reseed_rng(self) -> None:
        # The model's suggestions differ anyway, since each takes account of the running trials.
        self._random.reseed_rng()

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        complete = study.get_trials(deepcopy=False, states=[TrialState.COMPLETE])
        space = Space(_latest_distributions(complete), [_params_of(other) for other in complete])
        return {name: parameter.distribution for name, parameter in space.parameters.items()}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        if not search_space:
            return {}
        with self._lock:
            chosen = self._choose(study, trial, search_space, study.get_trials(deepcopy=False))
            for name, distribution in search_space.items() if not chosen else ():
                value = self._random.sample_independent(study, trial, name, distribution)
                chosen[name] = distribution.to_internal_repr(value)
            study._storage.set_trial_system_attr(trial._trial_id, _CHOSEN_KEY, chosen)
        return {name: search_space[name].to_external_repr(value) for name, value in chosen.items()}

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        # The parameter is new, its range has changed, or nothing says when it exists. It is chosen by a model of the
        # trials that have it, with the values that this trial has already taken.
        with self._lock:
            others = [other for other in study.get_trials(deepcopy=False) if param_name in other.params]
            distributions = {**_latest_distributions(others), **trial.distributions, param_name: param_distribution}
            chosen = self._choose(study, trial, distributions, others)
            if param_name in chosen:
                return param_distribution.to_external_repr(chosen[param_name])
            return self._random.sample_independent(study, trial, param_name, param_distribution)

    def after_trial(self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None) -> None:
        if self._constraints_func is not None and state == TrialState.COMPLETE:
            constraints = [float(value) for value in self._constraints_func(trial)]
            study._storage.set_trial_system_attr(trial._trial_id, _CONSTRAINTS_KEY, constraints)

    def _choose(
        self,
        study: Study,
        trial: FrozenTrial,
        distributions: Mapping[str, BaseDistribution],
        trials: Sequence[FrozenTrial],
    ) -> Params:
        """The next point by what `trials` show. Empty if they show nothing yet, or if every point has been tried."""
        complete = [other for other in trials if other.state == TrialState.COMPLETE]
        space = Space(distributions, [_params_of(other) for other in complete])
        if not complete or not space.parameters:
            return {}
        outputs = _Outputs(study.directions, complete)
        problem = json.dumps({"variables": space.variables(), **outputs.goal(), **self._settings})
        rows = {}
        for other in trials:
            is_other = other.number != trial.number and other.state != TrialState.WAITING
            if is_other and (point := space.point(_expected_params(other, distributions))):
                rows[other.number] = {"variables": point, **outputs.row(other)}
        try:
            # It is put back only if nothing interrupts it.
            mirror = self._mirrors.pop(problem, None) or Mirror(problem)
            mirror.follow(rows)
            point = mirror.ask(trial.number, space.fixing(_given_params(trial, distributions)))
        except InputError as error:
            if not self._has_warned:
                logger.warning("sampling at random, since sonde cannot take this study: %s", error)
            self._has_warned = True
            return {}
        self._mirrors = dict([*self._mirrors.items(), (problem, mirror)][-_MOST_MIRRORS:])
        return space.params(point) if point else {}


class _Outputs:
    """The objectives y0, y1, ... and the constraints g0, g1, ... of a study. All are to be low."""

    def __init__(self, directions: Sequence[StudyDirection], complete: Sequence[FrozenTrial]) -> None:
        self._signs = [-1 if direction == StudyDirection.MAXIMIZE else 1 for direction in directions]
        self._keys = sorted({key for trial in complete for key in _constraints_of(trial)})
        self._complete = complete

    def goal(self) -> dict[str, Any]:
        words = ["minimize" if sign > 0 else "maximize" for sign in self._signs]
        goal: dict[str, Any] = {"type": words[0], "output": "y0"}
        if len(words) > 1:
            goal = {"type": "pareto", "objectives": [{word: f"y{i}"} for i, word in enumerate(words)]}
        return {"goal": goal, "constraints": [{"output": f"g{i}", "max": 0} for i in range(len(self._keys))]}

    def row(self, trial: FrozenTrial) -> Row:
        if trial.state != TrialState.COMPLETE:
            return {"state": "pending" if trial.state == TrialState.RUNNING else "failed"}
        outputs = self._of(trial)
        for name, value in outputs.items():
            if math.isfinite(value):
                continue
            sign = self._signs[int(name[1:])] if name.startswith("y") else 1
            if not sign * value < 0:
                return {"state": "failed"}
            # An infinitely good value counts as the best finite one, and an infinitely safe constraint as met.
            values = [sign * self._of(other).get(name, math.nan) for other in self._complete]
            outputs[name] = sign * min([*filter(math.isfinite, values), *([0.0] if name[0] == "g" else [])], default=0)
        return {"state": "done", "outputs": outputs}

    def _of(self, trial: FrozenTrial) -> dict[str, float]:
        outputs = {f"y{i}": float(value) for i, value in enumerate(trial.values)}
        constraints = _constraints_of(trial) if self._keys else {}
        return outputs | {f"g{i}": float(constraints[key]) for i, key in enumerate(self._keys) if key in constraints}


def _constraints_of(trial: FrozenTrial) -> Mapping[str, float]:
    if hasattr(type(trial), "constraints"):
        return trial.constraints
    return {str(i): value for i, value in enumerate(trial.system_attrs.get(_CONSTRAINTS_KEY) or [])}


def _latest_distributions(trials: Sequence[FrozenTrial]) -> dict[str, BaseDistribution]:
    return {name: distribution for trial in trials for name, distribution in trial.distributions.items()}


def _params_of(trial: FrozenTrial) -> Params:
    # Another thread may be adding to a running trial.
    params = dict(trial.params)
    return {name: d.to_internal_repr(params[name]) for name, d in dict(trial.distributions).items() if name in params}


def _given_params(trial: FrozenTrial, distributions: Mapping[str, BaseDistribution]) -> Params:
    """Those that the trial has taken already, and those that it was enqueued with."""
    enqueued = trial.system_attrs.get("fixed_params", {})
    fixed = {name: distributions[name].to_internal_repr(enqueued[name]) for name in enqueued if name in distributions}
    return fixed | _params_of(trial)


def _expected_params(trial: FrozenTrial, distributions: Mapping[str, BaseDistribution]) -> Params:
    """A trial's parameters, with those that it would have asked for had it gone on."""
    if trial.state == TrialState.COMPLETE:
        return _params_of(trial)
    return {**trial.system_attrs.get(_CHOSEN_KEY, {}), **_given_params(trial, distributions)}
