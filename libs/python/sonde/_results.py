"""Trials and results, as objects around what the `sonde` program prints as JSON."""

import html
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from sonde._tables import frame_of

if TYPE_CHECKING:
    import pandas

    from sonde._study import Study

# Gives a point's values their own types, and finds its label among the candidates.
Restore: TypeAlias = Callable[[dict[str, Any]], tuple[dict[str, Any], Any]]


def _floats(outputs: dict[str, Any]) -> dict[str, Any]:
    return {name: float(value) if isinstance(value, int) else value for name, value in outputs.items()}


@dataclass(frozen=True)
class Trial:
    """One evaluation, as it was when the study was asked.

    `variables` also holds the other columns of its candidate's row, and lacks a variable whose condition does not
    hold. `state` is "pending", "done", "failed" or "cancelled", and `reason` says why it failed. `index` is the label
    of its row in a frame of candidates, and `level` the one level that a decoupled bilevel trial is for.
    """

    id: int
    variables: dict[str, Any]
    outputs: dict[str, float] = field(default_factory=dict)
    state: str = "pending"
    reason: str = ""
    notes: dict[str, Any] = field(default_factory=dict)
    index: Any = None
    level: str | None = None

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        outputs = f", outputs={self.outputs}" if self.outputs else ""
        return f"Trial(id={self.id}, state={self.state!r}, variables={self.variables}{outputs})"


def read_trial(data: dict[str, Any], restore: Restore) -> Trial:
    variables, index = restore(data["variables"])
    return Trial(
        id=data["trial"],
        variables=variables,
        outputs=_floats(data.get("outputs", {})),
        state=data.get("state", "pending"),
        reason="\n".join(data[key] for key in ("reason", "stderr") if key in data),
        notes=data.get("notes", {}),
        index=index,
        level=data.get("level"),
    )


class Estimate(NamedTuple):
    """The model's belief about an output at a point, without the noise, with the ends of its 95% interval."""

    mean: float
    sd: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Point:
    """A point of an answer.

    `outputs` are readings if `measured`, and otherwise the model's estimates, which `model` has in full. `trial` is
    the id of the trial that stands for the point, `probability` the chance that a member of a set truly belongs to
    it, and `index` the label of its row in a frame of candidates.
    """

    variables: dict[str, Any]
    outputs: dict[str, float]
    measured: bool = True
    model: dict[str, Estimate] = field(default_factory=dict, repr=False)
    trial: int | None = field(default=None, repr=False)
    probability: float | None = field(default=None, repr=False)
    desirability: float | None = field(default=None, repr=False)
    index: Any = field(default=None, repr=False)

    @property
    def value(self) -> float:
        """The first output that the goal names."""
        return next(iter(self.outputs.values()))


class Result:
    """What a study had found out when it was asked. Printing it gives the text of `sonde result`.

    The answer is in `best`, `front` or `set`, by the goal. `to_dict` has every figure.
    """

    def __init__(
        self, study: "Study", data: str, text: str, remarks: list[str], complete: Callable[[], tuple[str, str]] | None
    ) -> None:
        """If the JSON `data` and the `text` lack the expected gain, `complete` gives them with it."""
        self.study = study
        """The study itself, to go on with."""
        self.remarks = remarks
        """What to know before acting on the answer."""
        self._data = json.loads(data)
        self._forms = (data, text)
        self._complete = complete if "expected_gain" in self._data else None
        self.evaluations: int = self._data["evaluations"]
        self.failed: int = self._data["failed"]
        self.pending: int = self._data["pending"]
        self.stop_reason: str | None = self._data.get("stop_reason")
        """Why the run that gave this result ended."""
        self.expected_accuracy: float | None = self._data.get("expected_accuracy")
        """The expected F1 score of `set`."""
        self.hypervolume: float | None = self._data.get("hypervolume")
        self.ranges: dict[str, list[Any]] | None = self._data.get("ranges")
        """For a region: by variable, the lowest and the highest value to work with, or the labels."""

    def _json_and_text(self) -> tuple[str, str]:
        if complete := self._complete:
            self._forms, self._complete = complete(), None
        return self._forms

    @property
    def expected_gain(self) -> float | None:
        """How much better than `best` the true optimum is expected to be."""
        return self.to_dict().get("expected_gain")

    @cached_property
    def best(self) -> Point | None:
        """For a goal whose answer is a point. None while no evaluation has succeeded and met the constraints."""
        return self._point(self._data["best"]) if self._data.get("best") else None

    @cached_property
    def nearest(self) -> Point | None:
        """The nearest miss, while no point meets the constraints."""
        return self._point(self._data["nearest"]) if self._data.get("nearest") else None

    @cached_property
    def front(self) -> list[Point]:
        """For a Pareto goal: the points that no other beats in every objective."""
        return [self._point(member) for member in self._data.get("front", [])]

    @cached_property
    def set(self) -> list[Point]:
        """For a level set, the top k, a diverse set, a region or an algorithm: its members, with the best first."""
        return [self._point(member) for member in self._data.get("set", [])]

    def to_dict(self) -> dict[str, Any]:
        """What `sonde result --json` prints."""
        return dict(json.loads(self._json_and_text()[0]))

    def to_frame(self) -> "pandas.DataFrame":
        """The answer, with a row for each point. With a frame of candidates, the rows have their labels in that."""
        points = [self.best] if self.best else self.front or self.set
        rows = []
        for point in points:
            further = {"trial": point.trial, "probability": point.probability, "desirability": point.desirability}
            row = {**point.variables, **point.outputs}
            rows.append(row | {key: value for key, value in further.items() if value is not None and key not in row})
        index = self.study._index_of([point.index for point in points])
        frame: pandas.DataFrame = frame_of(rows, self.study.variable_names, index)
        return frame

    def _point(self, data: dict[str, Any]) -> Point:
        variables, index = self.study._restore(data["variables"])
        # A member of a set has the estimate of its only output beside its variables.
        model = data.get("model", {self.study.output_names[0]: data} if "mean" in data else {})
        estimates = {name: Estimate(*(one[key] for key in Estimate._fields)) for name, one in model.items()}
        return Point(
            variables=variables,
            outputs=_floats(data.get("outputs", {name: estimate.mean for name, estimate in estimates.items()})),
            measured=data.get("measured", "trial" in data),
            model=estimates,
            trial=data.get("trial"),
            probability=data.get("probability"),
            desirability=data.get("desirability"),
            index=index,
        )

    def __repr__(self) -> str:
        return self._json_and_text()[1].rstrip("\n")

    def _repr_html_(self) -> str:
        remarks = "".join(f"<li>{html.escape(remark)}</li>" for remark in self.remarks)
        return f"<pre>{html.escape(repr(self))}</pre>" + (f"<ul>{remarks}</ul>" if remarks else "")
