import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sonde

MAXIMIZE = {"type": "maximize", "output": "y"}


@pytest.fixture
def library():
    return pd.DataFrame(
        {
            "name": [f'#{i}, "the" best' for i in range(12)],
            "layers": [1, 2, 3] * 4,
            "dose": [1.0, 2.0] * 6,
            "lot": ["007", "7", "1e3", "NA"] * 3,
            "dry": [True] * 6 + [False] * 6,
        },
        index=pd.Index(range(500, 140, -30), name="batch"),
    )


def test_candidates_keep_their_index_labels_and_types(library, program):
    study = sonde.Study({"candidates": library, "goal": {"type": "top-k", "output": "y", "k": 2}, "seed": 1}, "a")
    assert study.variable_names == ["layers", "dose", "lot", "dry"]
    for trial in study.ask(12):
        row = {"batch": trial.index, **library.loc[[trial.index]].to_dict("records")[0]}
        assert {k: (v, type(v)) for k, v in trial.variables.items()} == {k: (v, type(v)) for k, v in row.items()}
        study.tell(trial, trial.index)
    top = study.result().to_frame()
    pd.testing.assert_frame_equal(top[library.columns], library.loc[[500, 470]], check_index_type=False)
    first = program("result", "a", "--json")["set"][0]["variables"]
    assert (first["lot"], first["dry"], first["batch"]) == ("007", True, "500")
    assert pickle.loads(pickle.dumps(study)).trials == study.trials


def test_a_function_gets_only_the_carried_columns_that_it_takes(library):
    study = sonde.Study({"candidates": library, "variables": ["layers", "lot"], "goal": MAXIMIZE, "seed": 1})
    best = study.run(lambda layers, lot, batch: batch, budget=12).best
    assert (best.index, best.variables["lot"]) == (500, "007")


def test_rows_may_name_their_candidates_by_id(library):
    study = sonde.Study({"candidates": library.reset_index(drop=True), "goal": MAXIMIZE})
    study.tell(pd.DataFrame({"name": library.name[3:5].tolist(), "y": [1, 2]}))
    assert [trial.index for trial in study.trials] == [3, 4]


def test_nan_in_a_frame_is_not_measured_and_for_a_trial_a_failure(problem):
    study = sonde.Study({**problem, "constraints": [{"output": "cost", "max": 5}]})
    rows = {"x": [0.1, 0.2, 0.3, 0.4], "n": 2, "kind": "a", "y": [1, np.nan, np.nan, np.inf]}
    study.tell(pd.DataFrame({**rows, "cost": pd.array([pd.NA, 4, pd.NA, 1]), "day": pd.Timestamp("2024-05-01")}))
    assert [(trial.state, trial.outputs) for trial in study.trials] == [
        ("done", {"y": 1}),
        ("done", {"cost": 4}),
        ("failed", {"cost": 1}),
    ]
    assert study.trials[0].notes == {"day": "2024-05-01 00:00:00"}
    study.tell(study.ask()[0], {"y": np.nan})
    assert study.trials[-1].state == "failed"


def test_an_export_is_read_back(problem):
    problem["variables"][1]["when"] = {"kind": ["a", None]}
    study = sonde.Study(problem)
    study.run(lambda x, kind, n=0: 1 / 0 if x > 3 else x / 3 + n, budget=14)
    study.ask()
    frame = study.to_frame()
    assert list(frame.columns[:6]) == ["trial", "state", "x", "n", "kind", "y"]
    assert (frame.n.dtype, frame.y.dtype, set(frame.state)) == ("Int64", float, {"done", "failed", "pending"})
    other = sonde.Study(problem)
    other.tell(frame)
    assert other.trials == study.trials
    study.tell(frame)
    assert other.trials == study.trials


def test_predictions_keep_the_frame_and_match_the_program(problem, program):
    study = sonde.Study(problem, "a")
    study.run(lambda x, n, kind: x + n, budget=15)
    points = pd.DataFrame({"x": [0.5, -2], "n": [3, 4], "kind": "a", "id": ["p", "q"]}, index=[9, 4])
    predicted = study.predict(points, intervals=True)
    pd.testing.assert_frame_equal(predicted[points.columns], points)
    assert predicted.y_mean.tolist() == pytest.approx([3.5, 2], abs=0.2)
    points.to_csv("points.csv", index=False)
    program("predict", "a", "points.csv", "--intervals", "--out", "out.csv")
    pd.testing.assert_frame_equal(predicted.reset_index(drop=True), pd.read_csv("out.csv"))
    assert study.predict(points.to_dict("records"), intervals=True) == predicted.to_dict("records")


@pytest.mark.parametrize("shape", [lambda frame: frame, lambda frame: frame.set_index("salt"), lambda f: f[::-1]])
def test_descriptors_may_be_a_frame(shape):
    salts = pd.DataFrame({"salt": ["NaCl", "KCl", "LiF"], "radius": [1.0, 1.4, 0.8]})
    problem = {"variables": [{"name": "salt", "descriptors": shape(salts)}], "goal": MAXIMIZE}
    trials = sonde.Study({**problem, "rules": ["salt.radius < 1.2"]}).ask(3)
    assert {trial.variables["salt"] for trial in trials} == {"NaCl", "LiF"}


def test_a_file_of_the_working_directory_goes_with_the_study():
    Path("rows.csv").write_text("x\n1.5\n2.5\n")
    pickled = pickle.dumps(sonde.Study({"candidates": "rows.csv", "goal": MAXIMIZE}))
    sonde.Study({"candidates": Path("rows.csv"), "goal": MAXIMIZE}, folder="a")
    Path("rows.csv").unlink()
    assert len(pickle.loads(pickled).ask(3)) == len(sonde.Study("a").ask(3)) == 2


def test_the_package_works_without_pandas_and_imports_nothing_heavy():
    code = """if True:
        import sys
        sys.modules["pandas"] = None
        import sonde
        assert not {"numpy", "optuna"} & set(sys.modules)
        study = sonde.Study({"candidates": [{"x": 1.5}, {"x": 2.5}], "goal": {"type": "minimize", "output": "y"}})
        study.tell([{"x": 1.5, "y": 2}])
        assert study.predict([{"x": 1.5}])[0]["y_mean"] > 1
        study.to_frame()"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.stderr.endswith("a data frame needs pandas: pip install pandas\n")
