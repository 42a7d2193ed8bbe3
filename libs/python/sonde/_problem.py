"""A problem that is given as a dict, as the problem.json and the tables that a study takes."""

import json
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sonde import _core
from sonde._core import InputError
from sonde._space import check_choices, variables_of
from sonde._tables import Library, Table, to_csv
from sonde._values import plain, scalar

_STARTS_LIKE_A_NUMBER = re.compile(r"\s*[-+]?[.,]?\d")


@dataclass
class Problem:
    """`content` is that of a problem.json, and `tables` are the files that it names."""

    content: dict[str, Any]
    tables: dict[str, bytes] = field(default_factory=dict)
    # Only for candidates that were given as a frame or a list.
    library: Library | None = None
    algorithm: Callable[..., Any] | None = None

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> "Problem":
        problem = cls(dict(given))
        content = problem.content
        if isinstance(content.get("goal"), Mapping) and "function" in content["goal"]:
            content["goal"] = dict(content["goal"])
            problem.algorithm = content["goal"].pop("function")
        if isinstance(content.get("variables"), Mapping):
            content["variables"] = variables_of(content["variables"])
        if isinstance(content.get("variables"), list | tuple):
            for variable in content["variables"]:
                check_choices(variable)
            content["variables"] = [problem._with_descriptors(v, i) for i, v in enumerate(content["variables"])]
        if _is_path(content.get("examples")):
            content["examples"] = problem._add_file(content["examples"])
        elif content.get("examples") is not None:
            examples = Table.read(content["examples"], "examples")
            content["examples"] = problem._add("examples.csv", to_csv(examples.named_columns()).encode())
        candidates = None
        if _is_path(content.get("candidates")):
            content["candidates"] = problem._add_file(content["candidates"])
        elif content.get("candidates") is not None:
            candidates = Table.read(content["candidates"], "candidates")
            columns = {**candidates.index, **candidates.columns}
            content["candidates"] = problem._add("candidates.csv", to_csv(columns).encode())
        problem.content = plain(content, "")
        if candidates is not None:
            problem.library = Library(candidates)
            problem._declare_types(candidates)
        return problem

    def conditional_names(self) -> list[str]:
        return [v["name"] for v in self.content.get("variables") or [] if isinstance(v, dict) and v.get("when")]

    def compiled(self) -> _core.Problem:
        return _core.Problem(json.dumps(self.content), self.tables)

    def _add(self, name: str, content: bytes) -> str:
        """Adds a table under this name, or under one like it if another table has that."""
        while self.tables.setdefault(name, content) != content:
            name = "other-" + name
        return name

    def _add_file(self, address: str | os.PathLike[str]) -> str:
        """Takes a copy of a file that is found from the working directory. The study looks for any other."""
        address = os.fspath(address)
        path, mark, sheet = (address, "", "") if os.path.isfile(address) else address.rpartition("#")
        if not os.path.isfile(path):
            return address
        return self._add(Path(path).name.lstrip("."), Path(path).read_bytes()) + mark + sheet

    def _with_descriptors(self, variable: Any, position: int) -> Any:
        given = variable.get("descriptors") if isinstance(variable, Mapping) else None
        if given is None:
            return variable
        if _is_path(given):
            return {**variable, "descriptors": self._add_file(given)}
        table = Table.read(given, f"variables[{position}].descriptors")
        # Labels that only number the rows, as after filtering a frame, are not the variable's.
        has_labels = any(isinstance(label, str) for label in table.labels or [])
        columns = {**table.index, **table.columns} if has_labels else table.named_columns()
        name = re.sub(r"[^\w-]+", "_", str(variable.get("name"))) + "-descriptors.csv"
        return {**variable, "descriptors": self._add(name, to_csv(columns).encode())}

    def _declare_types(self, candidates: Table) -> None:
        """Says in "variables" what CSV cannot: that labels are Booleans or text, and that an index is no variable."""
        labels = {name: values for name, column in candidates.columns.items() if (values := _typed_labels(column))}
        variables = self.content.get("variables")
        if variables is None and (labels or set(candidates.index) - {"index"}):
            variables = self._infer_variables(candidates, labels)
        if not isinstance(variables, list):
            return
        self.content["variables"] = declared = []
        for variable in variables:
            entry = {"name": variable} if isinstance(variable, str) else variable
            is_open = isinstance(entry, dict) and not entry.keys() & {"values", "min", "max", "log", "integer", "step"}
            name = str(entry.get("name")) if is_open else None
            declared.append({**entry, "values": labels[name]} if name in labels else variable)

    def _infer_variables(self, candidates: Table, labels: Mapping[str, list[Any]]) -> list[str]:
        """Asks a study which columns it would take for variables, if those with `labels` held plain words."""
        columns = dict(candidates.columns)
        for name in labels:
            columns[name] = [None if cell is None else f"label {cell!r}" for cell in columns[name]]
        keys = ("goal", "constraints", "outputs", "candidates")
        content = {key: self.content[key] for key in keys if key in self.content}
        study = _core.Study(lambda remark: None, None, None)
        study.open(Problem(content, {content["candidates"]: to_csv(columns).encode()}).compiled(), None, None)
        return study.variable_names()


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _typed_labels(column: list[Any]) -> list[Any]:
    """The distinct cells of a column that CSV would change: Booleans, and text such as "007". Empty for any other."""
    kinds = {type(cell) for cell in column}
    if kinds <= {int, float, type(None)}:
        return []
    cells = [cell for _, cell in dict.fromkeys((type(cell), cell) for cell in map(scalar, column)) if cell is not None]
    has_text = any(isinstance(cell, str) for cell in cells)
    for cell in cells:
        if isinstance(cell, bool) or (_STARTS_LIKE_A_NUMBER.match(cell) if isinstance(cell, str) else has_text):
            return [cell.strip() if isinstance(cell, str) else cell for cell in cells]
    return []


def require_callable(function: Any, name: str) -> None:
    if not callable(function):
        raise InputError(f"{name} must be a function, got {type(function).__name__}")
