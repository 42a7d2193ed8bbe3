"""Python's and NumPy's values as the plain ones that a study takes."""

import math
import operator
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from sonde._core import InputError, Restrictions

Scalar: TypeAlias = float | str | bool | None


def _unwrapped(value: Any) -> Any:
    """An array, a tensor or a scalar of NumPy's as Python's own lists and numbers."""
    return value.tolist() if hasattr(value, "tolist") else value


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 80 else f"a {type(value).__name__}"


def valid_text(text: str) -> str:
    """With any lone surrogate spelt out, since UTF-8 cannot hold one."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def scalar(value: Any) -> Scalar:
    """A number, a Boolean or None as it is, also out of an array of one. Anything else becomes text."""
    if type(value) is float:
        return value
    inner = _unwrapped(value)
    while inner is not value and isinstance(inner, list) and len(inner) == 1:
        inner = inner[0]
    if inner is None or isinstance(inner, bool):
        return inner
    if isinstance(inner, int):
        return int(inner) if inner.bit_length() < 1024 else math.inf
    try:
        return float(inner) if hasattr(inner, "__float__") else valid_text(str(inner))
    except TypeError:
        return valid_text(str(inner))


def plain(value: Any, place: str) -> Any:
    """A part of a problem as JSON can hold it. `place` names it in messages."""
    value = _unwrapped(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item, f"{place}.{key}" if place else str(key)) for key, item in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return [plain(item, f"{place}[{i}]") for i, item in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"the problem: {place}: expected a finite number, found {value}")
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(f"the problem: {place}: expected a number, text, a list or a dict, found {_shown(value)}")


def whole(value: Any, name: str, bits: int = 63) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{name} must be a whole number, got {_shown(value)}")
    number = operator.index(value)
    if number.bit_length() > bits:
        raise InputError(f"{name} is too large, got {number}")
    return number


def real(value: Any, name: str) -> float | None:
    number = scalar(value)
    if isinstance(number, str | bool):
        raise InputError(f"{name} must be a number, got {_shown(value)}")
    return number


def outputs_of(value: Any, names: Sequence[str]) -> dict[str, Scalar]:
    """What a function has returned, or what is told for a trial. `names` are the problem's outputs."""
    if hasattr(value, "items"):
        return {valid_text(str(name)): scalar(item) for name, item in value.items()}
    number = scalar(value)
    if len(names) == 1 and isinstance(number, int | float) and not isinstance(number, bool):
        return {names[0]: number}
    expected = "a number or a dict" if len(names) == 1 else "a dict"
    raise InputError(f"expected {expected} with {', '.join(map(repr, names))}, found {_shown(value)}")


def restrictions_of(fix: Mapping[str, Any] | None, exclude: Mapping[str, Any] | None) -> Restrictions:
    for name, given in (("fix", fix), ("exclude", exclude)):
        if given is not None and not isinstance(given, Mapping):
            raise InputError(f"{name} must be a dict by the names of variables, got {_shown(given)}")
    excluded = []
    for name, values in (exclude or {}).items():
        several = isinstance(_unwrapped(values), list | tuple | set | frozenset | range)
        excluded += [(str(name), scalar(value)) for value in (values if several else [values])]
    return Restrictions({str(name): scalar(value) for name, value in (fix or {}).items()}, excluded)
