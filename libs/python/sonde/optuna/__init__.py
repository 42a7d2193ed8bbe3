"""sonde's default methods as a sampler for Optuna 4 and 5."""

from sonde.optuna._sampler import Sampler

__all__ = ["Sampler"]
