"""A space in its short form, such as {"x": (0.0, 1.0)}, as the variables of a problem.json."""

import numbers
import os
from collections.abc import Mapping
from typing import Any

from sonde._core import InputError


def variables_of(space: Mapping[str, Any], are_real: bool = False) -> list[dict[str, Any]]:
    if not isinstance(space, Mapping):
        raise InputError(f"a space must be a dict such as {{'x': (0.0, 1.0)}}, got {type(space).__name__}")
    return [{"name": name, **_variable(name, entry, are_real)} for name, entry in space.items()]


def check_choices(variable: Any) -> None:
    """Refuses a choice that a study cannot store, such as a tuple or an estimator."""
    choices = variable.get("values") if isinstance(variable, Mapping) else None
    for choice in choices if isinstance(choices, list | tuple) else ():
        if not (
            choice is None or isinstance(choice, str | int | float | os.PathLike) or getattr(choice, "ndim", None) == 0
        ):
            raise InputError(
                f"{variable.get('name')!r}: a choice must be a number, text, a Boolean or None, found a "
                f"{type(choice).__name__}; give each choice a name, and look that up in your function"
            )


def _variable(name: str, entry: Any, is_real: bool) -> Mapping[str, Any]:
    if isinstance(entry, Mapping):
        return entry
    if isinstance(entry, list | range) or getattr(entry, "ndim", 0) == 1:
        return {"values": entry}
    bounds = entry[:2] if isinstance(entry, tuple) and entry[2:] in ((), ("log",)) else ()
    if len(bounds) != 2 or not all(isinstance(x, numbers.Real) and not isinstance(x, bool) for x in bounds):
        raise InputError(
            f"{name!r}: expected bounds such as (0.0, 1.0) or (1e-5, 1.0, 'log'), or a list of choices, found {entry!r}"
        )
    flags = {"integer": not is_real and all(isinstance(x, numbers.Integral) for x in bounds), "log": len(entry) == 3}
    return {"min": bounds[0], "max": bounds[1], **{key: True for key, is_set in flags.items() if is_set}}
