"""Data frames and lists of dicts, on their way into a study and out of it. Only `frame_of` needs pandas."""

import csv
import io
import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sonde._core import InputError
from sonde._values import Scalar, scalar, valid_text


def is_frame(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def _is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _cell(value: Any) -> Scalar:
    cell = scalar(value)
    return None if _is_missing(cell) else cell


def _list_of(series: Any) -> list[Any]:
    return [None if missing else value for value, missing in zip(series.tolist(), series.isna().tolist(), strict=True)]


def _is_column(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1


@dataclass
class Table:
    """A copy of a user's table. None stands for every kind of missing value."""

    columns: dict[str, list[Any]]
    # A frame's labels, and the same as a column for each level of its index, unless they only count the rows.
    labels: list[Any] | None = None
    index: dict[str, list[Any]] = field(default_factory=dict)
    index_names: list[Any] = field(default_factory=lambda: [None])

    @classmethod
    def read(cls, table: Any, name: str) -> "Table":
        """From a data frame, a list of dicts, a dict of columns, or a dict that is one row."""
        if is_frame(table):
            return cls._read_frame(table, name)
        if hasattr(table, "items") and table.keys() and all(_is_column(column) for _, column in table.items()):
            if len({len(column) for _, column in table.items()}) > 1:
                raise InputError(f"{name}: its columns differ in length")
            return cls({str(key): list(column) for key, column in table.items()})
        is_list = isinstance(table, Iterable) and not hasattr(table, "items")
        rows = list(table) if is_list else [table]
        if not all(hasattr(row, "items") for row in rows):
            raise InputError(f"{name}: expected a data frame or a list of dicts, found {type(table).__name__}")
        keys = dict.fromkeys(key for row in rows for key, _ in row.items())
        return cls({str(key): [row.get(key) for row in rows] for key in keys})

    @classmethod
    def _read_frame(cls, frame: Any, name: str) -> "Table":
        table = cls({}, frame.index.tolist(), index_names=list(frame.index.names))
        for key, series in frame.items():
            if str(key) in table.columns:
                raise InputError(f"{name}: two columns are called {str(key)!r}")
            table.columns[str(key)] = _list_of(series)
        if table.index_names == [None] and table.labels == list(range(len(frame))):
            return table
        for level, key in enumerate(table.index_names):
            column = str(key) if key is not None else "index" if level == 0 else f"level {level} id"
            if column not in table.columns:
                table.index[column] = _list_of(frame.index.get_level_values(level))
        return table

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), []))

    def named_columns(self) -> dict[str, list[Any]]:
        """The columns, after those levels of the index that have a name."""
        names = set(map(str, self.index_names))
        return {**{key: level for key, level in self.index.items() if key in names}, **self.columns}


def rows_of(columns: Mapping[str, Sequence[Any]]) -> list[dict[str, Scalar]]:
    keys = list(map(valid_text, columns))
    return [dict(zip(keys, map(_cell, row), strict=True)) for row in zip(*columns.values(), strict=True)]


def to_csv(columns: Mapping[str, Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(map(valid_text, columns))
    for row in zip(*columns.values(), strict=True):
        writer.writerow(json.dumps(cell) if isinstance(cell, bool) else cell for cell in map(_cell, row))
    return text.getvalue()


def to_json(columns: Mapping[str, Sequence[Any]], outputs: Sequence[str]) -> str:
    """As `sonde tell` reads it. JSON has no infinity, so an infinite output is told as the failure that it is."""
    rows = rows_of(columns)
    for row in rows:
        for key, cell in row.items():
            if isinstance(cell, float) and math.isinf(cell):
                row[key] = "failed" if key in outputs else str(cell)
    return json.dumps(rows)


def frame_of(rows: Sequence[Mapping[str, Any]], first: Iterable[str] = (), index: Any = None) -> Any:
    """A data frame whose columns start with `first`. Integers stay integers beside missing values."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("a data frame needs pandas: pip install pandas") from error
    columns = {}
    for key in dict.fromkeys([*first, *(key for row in rows for key in row)]):
        cells = [row.get(key) for row in rows]
        kinds = {type(cell) for cell in cells}
        columns[key] = pandas.Series(cells, dtype="Int64" if kinds == {int, type(None)} else None)
    frame = pandas.DataFrame(columns)
    return frame if index is None else frame.set_axis(index)


class Library:
    """Finds a trial's row among candidates that were given as a table, for its label and the types of its values."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns = {**table.index, **table.columns}
        self._rows: dict[tuple[str, ...], dict[tuple[Scalar, ...], int]] = {}

    @staticmethod
    def _key(value: Any) -> Scalar:
        cell = _cell(value)
        return cell.strip() if isinstance(cell, str) else cell

    def restore(self, values: dict[str, Any], variable_names: Sequence[str]) -> tuple[dict[str, Any], Any]:
        """The values as the table has them, and the row's label. Those of no row stay as they are, without one."""
        names = tuple(name for name in variable_names if name in values)
        if names not in self._rows:
            keys = zip(*(map(self._key, self._columns[name]) for name in names), strict=True)
            # Of rows with equal variables, the first counts.
            self._rows[names] = {key: row for row, key in reversed(list(enumerate(keys)))}
        row = self._rows[names].get(tuple(values[name] for name in names))
        if row is None:
            return values, None
        own = {name: self._columns[name][row] if name in self._columns else value for name, value in values.items()}
        return own, self._table.labels[row] if self._table.labels else row

    def index_of(self, labels: list[Any]) -> Any:
        """A pandas index like the table's."""
        import pandas

        names = self._table.index_names
        if len(names) == 1:
            return pandas.Index(labels, name=names[0])
        return pandas.MultiIndex.from_tuples([label or (None,) * len(names) for label in labels], names=names)
