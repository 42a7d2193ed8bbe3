"""Classic test functions on the unit cube, each with its dimension and its minimum."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from problem import Array


class Function(NamedTuple):
    value: Callable[[Array], float]
    dimension: int
    minimum: float


def branin(x: Array) -> float:
    a, b = 15 * x[0] - 5, 15 * x[1]
    valley = b - 5.1 / (4 * np.pi**2) * a**2 + 5 / np.pi * a - 6
    return float(valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(a) + 10)


def six_hump_camel(x: Array) -> float:
    a, b = 4 * x[0] - 2, 2 * x[1] - 1
    return float((4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + 4 * (b**2 - 1) * b**2)


def hartmann(widths: list[list[float]], centres: list[list[float]]) -> Callable[[Array], float]:
    weights, scales, places = np.array([1, 1.2, 3, 3.2]), np.array(widths), 1e-4 * np.array(centres)
    return lambda x: float(-weights @ np.exp(-(scales * (x - places) ** 2).sum(axis=1)))


def ackley(x: Array) -> float:
    y = 15 * x - 5
    return float(20 + np.e - 20 * np.exp(-0.2 * np.sqrt(np.mean(y**2))) - np.exp(np.mean(np.cos(2 * np.pi * y))))


def levy(x: Array) -> float:
    w = 1 + (15 * x - 11) / 4
    middle = np.sum((w[:-1] - 1) ** 2 * (1 + 10 * np.sin(np.pi * w[:-1] + 1) ** 2))
    return float(np.sin(np.pi * w[0]) ** 2 + middle + (w[-1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[-1]) ** 2))


def styblinski_tang(x: Array) -> float:
    y = 10 * x - 5
    return float(np.sum(y**4 - 16 * y**2 + 5 * y) / 2)


FUNCTIONS = {
    "branin": Function(branin, 2, 0.39788735772973816),
    "camel": Function(six_hump_camel, 2, -1.0316284534898774),
    "hartmann-3": Function(
        hartmann(
            [[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
            [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381, 5743, 8828]],
        ),
        3,
        -3.862779787332663,
    ),
    "styblinski-tang": Function(styblinski_tang, 3, -117.49849711131424),
    "ackley": Function(ackley, 4, 0),
    "levy": Function(levy, 4, 0),
    "hartmann-6": Function(
        hartmann(
            [
                [10, 3, 17, 3.5, 1.7, 8],
                [0.05, 10, 17, 0.1, 8, 14],
                [3, 3.5, 1.7, 10, 17, 8],
                [17, 8, 0.05, 10, 0.1, 14],
            ],
            [
                [1312, 1696, 5569, 124, 8283, 5886],
                [2329, 4135, 8307, 3736, 1004, 9991],
                [2348, 1451, 3522, 2883, 3047, 6650],
                [4047, 8828, 8732, 5743, 1091, 381],
            ],
        ),
        6,
        -3.322368011415515,
    ),
}
