"""Constrained design problems from the literature, in the units of their sources.

Each returns its cost and then its constraints, which hold at or below 0.
"""

from collections.abc import Callable
from math import pi, sqrt
from typing import NamedTuple

from problem import Array, Variable, box


class Design(NamedTuple):
    outputs: Callable[[Array], list[float]]
    variables: list[Variable]
    best_known: float


def pressure_vessel(x: Array) -> list[float]:
    """Sandgren (1990). The plates come in sixteenths of an inch."""
    shell, head, radius, length = x[0] / 16, x[1] / 16, x[2], x[3]
    material = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    welding = shell**2 * (3.1661 * length + 19.84 * radius)
    volume = pi * radius**2 * (length + 4 / 3 * radius)
    return [material + welding, 0.0193 * radius - shell, 0.00954 * radius - head, 1296000 - volume]


def spring(x: Array) -> list[float]:
    """Arora (1989). The constraints are on deflection, shear stress, surge frequency and size."""
    wire, coil, turns = x
    return [
        (turns + 2) * coil * wire**2,
        1 - coil**3 * turns / (71785 * wire**4),
        coil * (4 * coil - wire) / (12566 * wire**3 * (coil - wire)) + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    ]


def welded_beam(x: Array) -> list[float]:
    """As in Coello (2000). The constraints are on shear, bending, geometry, deflection and buckling."""
    weld, length, height, width = x
    load, span, young, rigidity = 6000, 14, 30e6, 12e6
    arm = sqrt(length**2 + (weld + height) ** 2) / 2
    polar_moment = 2 * sqrt(2) * weld * length * (length**2 / 12 + (weld + height) ** 2 / 4)
    direct, torsion = load / (sqrt(2) * weld * length), load * (span + length / 2) * arm / polar_moment
    buckling = 4.013 * young * height * width**3 / (6 * span**2)
    buckling *= 1 - height / (4 * span) * sqrt(young / rigidity)
    return [
        1.10471 * weld**2 * length + 0.04811 * height * width * (span + length),
        sqrt(direct**2 + direct * torsion * length / arm + torsion**2) - 13600,
        6 * load * span / (width * height**2) - 30000,
        weld - width,
        4 * load * span**3 / (young * height**3 * width) - 0.25,
        load - buckling,
    ]


def speed_reducer(x: Array) -> list[float]:
    """Golinski (1973), without the two constraints that the bounds already ensure."""
    face, module, teeth, span1, span2, shaft1, shaft2 = x
    pinion = module * teeth
    gears = 0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
    shafts = sum(d**2 * (7.4777 * d + 0.7854 * span - 1.508 * face) for d, span in [(shaft1, span1), (shaft2, span2)])
    return [
        gears + shafts,
        27 / (face * module * pinion) - 1,
        397.5 / (face * pinion**2) - 1,
        1.93 * span1**3 / (pinion * shaft1**4) - 1,
        1.93 * span2**3 / (pinion * shaft2**4) - 1,
        sqrt((745 * span1 / pinion) ** 2 + 16.9e6) / (0.1 * shaft1**3) - 1100,
        sqrt((745 * span2 / pinion) ** 2 + 157.5e6) / (0.1 * shaft2**3) - 850,
        5 - face / module,
        (1.5 * shaft1 + 1.9) / span1 - 1,
        (1.1 * shaft2 + 1.9) / span2 - 1,
    ]


DESIGNS = {
    "pressure-vessel": Design(
        pressure_vessel, [Variable("integer", 1, 99)] * 2 + box((10, 200), (10, 200)), 6059.714335
    ),
    "spring": Design(spring, box((0.05, 0.2), (0.25, 1.3), (2, 15)), 0.01266523),
    "welded-beam": Design(welded_beam, box((0.125, 2), (0.1, 10), (0.1, 10), (0.1, 2)), 1.724852),
    "speed-reducer": Design(
        speed_reducer, box((2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.8, 8.3), (2.9, 3.9), (5, 5.5)), 2996.348165
    ),
}
