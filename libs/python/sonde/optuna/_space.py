"""The space of an Optuna study, as far as its trials show it.

Values here are Optuna's internal ones: a number, or the position of a choice.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

Params = dict[str, float]

# An integer with more values than this is not taken for a count that switches other parameters on.
_MOST_VALUES_OF_A_SWITCH = 100


@dataclass(frozen=True)
class Parameter:
    distribution: BaseDistribution
    # It exists only while the parameter `parent`, if it has one, takes one of these values.
    parent: str | None = None
    parent_values: tuple[float, ...] = ()


class Space:
    """Parameters, each after the one that it depends on.

    Optuna's names and choices may be anything, so sonde gets the variables p0, p1, ... and the labels c0, c1, ...
    """

    def __init__(self, distributions: Mapping[str, BaseDistribution], trials: Sequence[Params]) -> None:
        """Keeps the parameters that all the trials have, and those whose presence another parameter explains."""
        self.parameters: dict[str, Parameter] = {}
        counts = {name: sum(name in trial for trial in trials) for name in distributions}
        for name in sorted(distributions, key=lambda name: (-counts[name], name)):
            distribution = distributions[name]
            if distribution.single():
                continue
            if counts[name] == len(trials):
                self.parameters[name] = Parameter(distribution)
            elif counts[name] > 0 and (condition := self._explain(name, trials)):
                self.parameters[name] = Parameter(distribution, *condition)
        self._aliases = {name: f"p{i}" for i, name in enumerate(self.parameters)}

    def _explain(self, name: str, trials: Sequence[Params]) -> tuple[str, tuple[float, ...]] | None:
        """A parameter whose value says in every trial whether `name` exists. The simplest such account wins."""
        accounts = []
        for parent, parameter in self.parameters.items():
            present = {trial.get(parent) for trial in trials if name in trial}
            absent = {trial[parent] for trial in trials if name not in trial and parent in trial}
            values = {value for value in present if value is not None}
            if None in present or not absent or values & absent:
                continue
            if switching := _switching_values(parameter.distribution, values, absent):
                is_count = isinstance(parameter.distribution, IntDistribution)
                accounts.append((is_count, len(values) + len(absent), parent, switching))
        return min(accounts)[2:] if accounts else None

    def variables(self) -> list[dict[str, Any]]:
        """For problem.json."""
        variables = []
        for name, parameter in self.parameters.items():
            variable = {"name": self._aliases[name], **_describe(parameter.distribution)}
            if parameter.parent is not None:
                values = [self._value(parameter.parent, value) for value in parameter.parent_values]
                variable["when"] = {self._aliases[parameter.parent]: values}
            variables.append(variable)
        return variables

    def point(self, params: Params) -> dict[str, Any] | None:
        """A trial's parameters as sonde's variables. None if it lacks one that it should have."""
        existing: Params = {}
        for name, parameter in self.parameters.items():
            if parameter.parent is None or existing.get(parameter.parent) in parameter.parent_values:
                if name not in params:
                    return None
                existing[name] = params[name]
        return {self._aliases[name]: self._value(name, value) for name, value in existing.items()}

    def fixing(self, params: Params) -> dict[str, Any]:
        """Those of the parameters that sonde can hold at their values."""
        return {
            self._aliases[name]: self._value(name, value)
            for name, value in params.items()
            if name in self.parameters and self.parameters[name].distribution._contains(value)
        }

    def params(self, point: Mapping[str, Any]) -> Params:
        """The reverse of `point`."""
        return {
            name: _snapped(self.parameters[name].distribution, point[alias])
            for name, alias in self._aliases.items()
            if alias in point
        }

    def _value(self, name: str, value: float) -> float | str:
        return f"c{value:.0f}" if isinstance(self.parameters[name].distribution, CategoricalDistribution) else value


def _switching_values(distribution: BaseDistribution, present: set[float], absent: set[float]) -> tuple[float, ...]:
    """The values that switch a parameter on: the choices seen to, or all of an integer's beyond a threshold."""
    if isinstance(distribution, CategoricalDistribution):
        return tuple(sorted(present))
    if not isinstance(distribution, IntDistribution):
        return ()
    values = range(distribution.low, distribution.high + 1, distribution.step)
    if len(values) > _MOST_VALUES_OF_A_SWITCH:
        return ()
    if min(present) > max(absent):
        return tuple(value for value in values if value >= min(present))
    return tuple(value for value in values if value <= max(present)) if max(present) < min(absent) else ()


def _describe(distribution: BaseDistribution) -> dict[str, Any]:
    if isinstance(distribution, CategoricalDistribution):
        return {"values": [f"c{i}" for i in range(len(distribution.choices))]}
    assert isinstance(distribution, FloatDistribution | IntDistribution)
    variable = {"min": distribution.low, "max": distribution.high, "log": distribution.log}
    if isinstance(distribution, IntDistribution) and distribution.step == 1:
        return {**variable, "integer": True}
    return {**variable, "step": distribution.step}


def _snapped(distribution: BaseDistribution, value: Any) -> float:
    """Optuna checks a step by its own arithmetic, so that is repeated here."""
    if isinstance(distribution, CategoricalDistribution):
        return float(value[1:])
    assert isinstance(distribution, FloatDistribution | IntDistribution)
    if distribution.step is not None:
        value = distribution.low + round((value - distribution.low) / distribution.step) * distribution.step
    return float(min(max(value, distribution.low), distribution.high))
