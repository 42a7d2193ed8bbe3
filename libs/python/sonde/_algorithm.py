"""A user's function on NumPy arrays as the algorithm of a goal."""

from collections.abc import Callable, Sequence
from typing import Any

from sonde._core import InputError
from sonde._values import Scalar


class Algorithm:
    """Calls `function(points, outputs)`. Their columns are in the order of these two lists of names."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.variable_names: Sequence[str] = []
        self.output_names: Sequence[str] = []
        self._function = function
        self._points: Any = None

    def set_candidates(self, candidates: list[dict[str, Scalar]]) -> None:
        import numpy

        rows = [[candidate.get(name, numpy.nan) for name in self.variable_names] for candidate in candidates]
        are_numbers = all(isinstance(cell, float) for row in rows for cell in row)
        self._points = numpy.array(rows, dtype=float if are_numbers else object)

    def __call__(self, columns: dict[str, bytes]) -> list[int]:
        import numpy

        names = self.output_names if len(self.output_names) == len(columns) else columns
        outputs = numpy.column_stack([numpy.frombuffer(columns[name]) for name in names])
        returned = self._function(self._points.copy(), outputs)
        is_collection = isinstance(returned, set | frozenset) or hasattr(returned, "__next__")
        rows = numpy.asarray(list(returned) if is_collection else returned).ravel()
        count = len(outputs)
        if rows.dtype == bool and len(rows) == count:
            rows = numpy.flatnonzero(rows)
        if len(rows) > 0 and not (rows.dtype.kind in "iu" and rows.min() >= 0 and rows.max() < count):
            raise InputError(
                f"the algorithm must return the numbers of rows, from 0 to {count - 1}, or a Boolean for each row; "
                f"it returned {repr(returned)[:200]}"
            )
        return [int(row) for row in rows.tolist()]
