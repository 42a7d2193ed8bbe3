"""Finds things out about expensive black boxes in few evaluations.

`minimize` and `maximize` cover the commonest case. A `Study` takes any goal, and can be asked and told. `go` solves
cheap bilevel problems, and `sonde.optuna.Sampler` works inside Optuna.
"""

import importlib
from types import ModuleType

from sonde._core import InputError, version
from sonde._results import Estimate, Point, Result, Trial
from sonde._shortcuts import go, maximize, minimize
from sonde._study import Study

__all__ = ["Estimate", "InputError", "Point", "Result", "Study", "Trial", "go", "maximize", "minimize"]
__version__ = version


def __getattr__(name: str) -> ModuleType:
    # Optuna is optional and slow to import, so sonde.optuna waits for its first use.
    if name == "optuna":
        return importlib.import_module("sonde.optuna")
    raise AttributeError(f"module 'sonde' has no attribute {name!r}")
