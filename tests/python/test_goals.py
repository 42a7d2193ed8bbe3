import numpy as np
import pytest

import sonde

SQUARE = [{"name": "a", "min": 0, "max": 1}, {"name": "b", "min": 0, "max": 1}]
GRID = [{"a": a / 8, "b": b / 8} for a in range(9) for b in range(9)]


def plane(a, b):
    return {"u": a + 0.3 * b, "v": 1 - a + b}


def solve(goal, budget=25, **problem):
    space = {} if "candidates" in problem else {"variables": SQUARE}
    return sonde.Study({**space, "goal": goal, "seed": 1, **problem}).run(plane, budget)


def points_of(members):
    return {(member.variables["a"], member.variables["b"]) for member in members}


def test_pareto():
    result = solve({"type": "pareto", "objectives": [{"minimize": "u"}, {"minimize": "v"}]})
    assert result.best is None
    assert len(result.front) > 5
    assert all(point.outputs == plane(**point.variables) for point in result.front)
    assert np.median([point.variables["b"] for point in result.front]) < 0.01
    assert list(result.to_frame().columns) == ["a", "b", "u", "v", "trial"]


def test_target():
    assert solve({"type": "target", "output": "u", "value": 0.77}).best.value == pytest.approx(0.77, abs=0.005)


def test_desirability():
    objectives = [{"maximize": "u", "worst": 0, "best": 1}, {"maximize": "v", "worst": 0, "best": 1}]
    assert solve({"type": "desirability", "objectives": objectives}).best.desirability > 0.99


def test_region():
    ranges = solve({"type": "region", "limits": [{"output": "u", "max": 0.8}]}, budget=14).ranges
    assert 0.6 < plane(ranges["a"][1], ranges["b"][1])["u"] <= 0.8


def test_level_set():
    result = solve({"type": "level-set", "output": "u", "above": 0.71}, candidates=GRID)
    assert points_of(result.set) == {(p["a"], p["b"]) for p in GRID if plane(**p)["u"] > 0.71}
    member = result.set[0]
    assert member.model["u"].lower <= member.value == pytest.approx(plane(**member.variables)["u"], abs=0.01)


def test_top_k_and_diverse_set():
    top = solve({"type": "top-k", "output": "u", "k": 2}, candidates=GRID)
    assert points_of(top.set) == {(1, 1), (1, 7 / 8)}
    assert (1, 1) in points_of(solve({"type": "diverse-set", "output": "u", "k": 3}, 12, candidates=GRID).set)


def test_decoupled_bilevel_names_the_level():
    variables = [{"name": name, "values": [0, 1, 2, 3], "level": level} for name, level in ("xl", "yf")]
    for variable in variables:
        variable["level"] = {"l": "leader", "f": "follower"}[variable["level"]]
    goal = {"type": "bilevel", "leader": {"minimize": "F"}, "follower": {"minimize": "f"}}
    method = {"name": "challenger", "decoupled": True}

    def f(x, y, level=None):
        both = {"F": (x - 3) ** 2 + (y - 1) ** 2, "f": (y - x) ** 2}
        return both if level is None else {"F": both["F"]} if level == "leader" else {"f": both["f"]}

    result = sonde.Study({"variables": variables, "goal": goal, "method": method, "seed": 1}).run(f, 26)
    assert (result.failed, result.best.variables) == (0, {"x": 2, "y": 2})
    assert {"leader", "follower"} <= {trial.level for trial in result.study.trials}


def cheapest_that_passes(points, outputs):
    """For each b, the row with the least u among those whose v is at most 0.7."""
    rows = []
    for b in np.unique(points[:, 1]):
        passing = np.flatnonzero((points[:, 1] == b) & (outputs[:, 0] <= 0.7))
        rows += [passing[outputs[passing, 1].argmin()]] if len(passing) else []
    return rows


def test_an_algorithm_gets_arrays_in_the_problems_order():
    goal = {"type": "algorithm", "outputs": ["v", "u"], "function": cheapest_that_passes}
    study = sonde.Study({"candidates": GRID, "goal": goal, "seed": 1}, folder="a")
    expected = {((3 + b) / 8, b / 8) for b in range(6)}
    assert points_of(study.run(plane, 20).set) == expected
    assert points_of(sonde.Study("a", algorithm=cheapest_that_passes).result().set) == expected


@pytest.mark.parametrize(
    ("function", "error"),
    [(lambda p, o: 1 / 0, ZeroDivisionError), (lambda p, o: [-1], ValueError), (lambda p, o: None, ValueError)],
)
def test_an_algorithm_that_goes_wrong_loses_nothing(function, error):
    functions = [function]
    goal = {"type": "algorithm", "outputs": ["u"], "function": lambda *arrays: functions[-1](*arrays)}
    study = sonde.Study({"candidates": GRID, "goal": goal, "seed": 1})
    with pytest.raises(error):
        study.run(plane, 20, jobs=2)
    assert {trial.state for trial in study.trials} == {"done"}
    functions.append(lambda points, outputs: outputs[:, 0] > 1.28)
    assert points_of(study.run(plane, 20).set) == {(1, 1)}


def test_hidden_rules_take_a_function():
    def is_feasible(a, b):
        return np.bool_(a + b <= 1)

    examples = [point for point in GRID if is_feasible(**point)]
    problem = {"variables": SQUARE, "examples": examples, "goal": {"type": "maximize", "output": "u"}, "seed": 1}
    result = sonde.Study(problem, is_feasible=is_feasible).run(plane, 15)
    assert all(is_feasible(**trial.variables) for trial in result.study.trials)
    assert result.best.value > 0.9
