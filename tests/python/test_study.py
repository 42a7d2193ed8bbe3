import gc
import json
import logging
import pickle
import threading
import weakref
from pathlib import Path

import numpy as np
import pytest

import sonde


def bowl(x, n, kind):
    return (x - 1) ** 2 + (n - 3) ** 2 + (0 if kind is None else 2)


def test_minimize_finds_the_optimum_with_each_type_kept():
    space = {"x": (-5.0, 5.0), "n": (1, 8), "kind": ["a", True, None, 0.5]}
    result = sonde.minimize(bowl, space, budget=45, seed=1)
    assert result.best.variables == {"x": pytest.approx(1, abs=0.05), "n": 3, "kind": None}
    assert result.best.value == bowl(**result.best.variables)
    assert (result.evaluations, result.stop_reason) == (45, "budget spent")
    trials = result.study.trials
    assert {(type(t.variables["x"]), type(t.variables["n"])) for t in trials} == {(float, int)}
    assert {repr(t.variables["kind"]) for t in trials} == {"'a'", "True", "None", "0.5"}


def test_maximize_takes_logarithms_constraints_and_numpy():
    def f(rate):
        return {"value": np.float32(np.log10(rate)), "cost": np.array([rate])}

    result = sonde.maximize(
        f, {"rate": (1e-6, np.int64(1), "log")}, 25, seed=2, constraints=[{"output": "cost", "max": 0.01}]
    )
    assert 0.008 < result.best.variables["rate"] <= 0.01


def test_go_solves_a_bilevel_problem_in_closed_form():
    # The follower replies with y = x, so the leader minimises (x - 3)² + (x - 1)², under x <= 1.5.
    result = sonde.go(
        lambda x, y: {"leader": (x - 3) ** 2 + (y - 1) ** 2, "size": x},
        lambda x, y: -((y - x) ** 2),
        {"x": (-5, 5)},
        {"y": (-5, 5)},
        budget=50_000,
        follower_goal="maximize",
        constraints=[{"output": "size", "max": 1.5, "level": "leader"}],
        seed=1,
    )
    assert result.best.variables == pytest.approx({"x": 1.5, "y": 1.5}, abs=0.01)


def test_a_study_passes_between_python_and_the_program(problem, program):
    study = sonde.Study(problem, folder="a")
    first, second, third = study.ask(3)
    study.tell(first, 4)
    study.fail(third, "the tube broke")
    program("tell", "a", "--trial", str(second.id), "y=2.5")
    (asked,) = program("ask", "a", "--json")
    study.tell(asked["trial"], {"y": 3.5})
    assert [(t.state, t.outputs, t.reason) for t in sonde.Study("a").trials] == [
        ("done", {"y": 4}, ""),
        ("done", {"y": 2.5}, ""),
        ("failed", {}, "the tube broke"),
        ("done", {"y": 3.5}, ""),
    ]
    assert study.result().to_dict() == program("result", "a", "--json")
    assert str(study.result()) + "\n" == program("result", "a")


def test_python_suggests_what_the_program_does(problem, program):
    Path("a").mkdir()
    Path("a/problem.json").write_text(json.dumps(problem))
    asked = program("ask", "a", "-n", "4", "--fix", "n=2", "--exclude", "kind=a", "--json")
    trials = sonde.Study(problem).ask(4, fix={"n": 2}, exclude={"kind": ["a"]})
    assert [trial.variables for trial in trials] == [trial["variables"] for trial in asked]


def test_bad_input_has_the_programs_message(problem, program):
    problem["variables"][0]["min"] = 9
    Path("a").mkdir()
    Path("a/problem.json").write_text(json.dumps(problem))
    with pytest.raises(ValueError) as error:
        sonde.Study("a")
    assert type(error.value) is sonde.InputError
    assert f"sonde: {error.value}\n" == program("ask", str(Path("a").absolute()), status=2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda study: study.ask(0), "count must be from 1"),
        (lambda study: study.ask("2"), "whole number"),
        (lambda study: study.ask(2**70), "too large"),
        (lambda study: study.ask(fix={"z": 1}), "'z'"),
        (lambda study: study.ask(fix=["x"]), "must be a dict"),
        (lambda study: study.tell(9, 1.0), "no trial 9"),
        (lambda study: study.tell(1), "outputs too"),
        (lambda study: study.tell(1, "high"), "expected a number"),
        (lambda study: study.tell(1, {"why": 1}), "'why'"),
        (lambda study: study.tell(study.trials, 1), "found a list"),
        (lambda study: study.tell([{"x": 0, "n": 1, "kind": "a", "y": 1}, {"x": 0, "y": 1}]), "object 2"),
        (lambda study: study.tell("missing.csv"), "missing.csv"),
        (lambda study: study.tell(1.5), "expected a data frame"),
        (lambda study: study.run(bowl), "give a budget"),
        (lambda study: study.run(bowl, 5, jobs=0), "jobs must be from 1"),
        (lambda study: study.run(lambda point: 0, 5), "no argument 'x'"),
        (lambda study: study.run(lambda x, n, kind, z: 0, 5), "needs the argument 'z'"),
        (lambda study: study.run(bowl, 5, executor=3), "needs a method `submit`"),
        (lambda study: study.run(budget=5), 'no "command"'),
        (lambda study: sonde.Study({"variables": [{"name": "x", "min": float("nan")}]}), r"variables\[0\].min"),
        (lambda study: sonde.Study({"variables": [{"name": "x", "values": {1, 2}}]}), r"variables\[0\].values"),
        (lambda study: sonde.minimize(bowl, {"x": ("a", "b")}, 5), "a list of choices"),
        (lambda study: sonde.minimize(bowl, {"x": (0, 1)}, 5, sed=1), "seed"),
    ],
)
def test_bad_input_is_a_value_error_and_changes_nothing(problem, call, words):
    study = sonde.Study(problem)
    before = study.ask()
    with pytest.raises(sonde.InputError, match=words):
        call(study)
    assert study.trials == before


def test_running_again_resumes(problem):
    sonde.Study(problem, folder="split").run(bowl, budget=7)
    split = sonde.Study(problem, folder="split")
    split.run(bowl, budget=12)
    assert split.trials == sonde.Study(problem).run(bowl, budget=12).study.trials


@pytest.mark.parametrize("copy", [lambda study: pickle.loads(pickle.dumps(study)), lambda study: study.save("a")])
def test_a_copy_of_a_study_in_memory_goes_on_like_the_original(problem, copy):
    del problem["seed"]
    study = sonde.Study(problem)
    study.run(bowl, budget=25)
    study.ask()
    twin = copy(study)
    assert twin.trials == study.trials
    assert twin.ask(2) == study.ask(2)
    twin.tell(26, 1.0)
    assert study.trials[25].state == "pending"


def test_a_result_is_that_of_its_moment(problem):
    result = sonde.Study(problem).run(bowl, budget=12, fix={"n": 2})
    result.study.run(bowl, budget=20)
    on_disk = sonde.Study(problem, "a").run(bowl, budget=12, fix={"n": 2})
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict() == on_disk.to_dict()
    assert (result.expected_gain, str(result), result.best) == (on_disk.expected_gain, str(on_disk), on_disk.best)
    assert result.expected_gain > 0


def test_a_pickled_folder_is_that_folder(problem):
    study = sonde.Study(problem, folder="a")
    assert pickle.loads(pickle.dumps(study)).ask() == study.trials
    with pytest.raises(ValueError, match="holds a study already"):
        sonde.Study(problem).save("a")


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_function_that_goes_wrong_fails_only_its_trial(problem, jobs, caplog):
    def divide():
        return 1 / 0

    def leave():
        raise SystemExit("the solver diverged \udcff")

    faults = [divide, leave, lambda: float("nan"), lambda: None, lambda: {"z": 1}, lambda: [1, 2]]
    result = sonde.Study(problem).run(lambda **_: faults.pop()() if faults else 1.0, budget=9, jobs=jobs)
    assert (result.evaluations, result.failed) == (3, 6)
    reasons = "\n".join(trial.reason for trial in result.study.trials)
    for words in ("Traceback", "in divide", "ZeroDivisionError", "diverged", "'nan'", "found None", "no 'y'", "[1, 2]"):
        assert words in reasons
    assert "_evaluation.py" not in reasons
    assert sum(" failed: " in record.message for record in caplog.records) == 6


def test_remarks_go_to_logging(problem, caplog, capfd):
    study = sonde.Study(problem)
    with caplog.at_level(logging.WARNING, "sonde"):
        study.tell(study.ask()[0], {"y": 1, "extra": 2})
    assert "'extra' is not an output" in caplog.text
    assert capfd.readouterr().err == ""


def test_a_long_run_shows_progress(problem, capsys, monkeypatch):
    monkeypatch.setattr(sonde._log.Progress, "_QUIET_SECONDS", 0)
    sonde.Study(problem).run(bowl, budget=3, progress=False)
    assert capsys.readouterr().err == ""
    sonde.Study(problem).run(bowl, budget=3)
    assert "1/3 evaluations" in capsys.readouterr().err


def test_a_problems_command_runs(program):
    program("init", "a", "--example", "maximize")
    assert sonde.Study("a").run(budget=8, jobs=2).evaluations == 8


def test_threads_share_a_study(problem):
    study = sonde.Study(problem)

    def work():
        for _ in range(6):
            (trial,) = study.ask()
            study.tell(trial, bowl(**trial.variables))

    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [trial.outputs["y"] for trial in study.trials] == [bowl(**trial.variables) for trial in study.trials]
    assert len(study.trials) == 24


def test_users_text_stays_text_in_a_notebook_and_the_report():
    label = "<script>alert(1)</script>"
    result = sonde.minimize(lambda x, kind: x, {"x": (0.0, 1.0), "kind": [label]}, 6, seed=1)
    for page in (result._repr_html_(), result.study._repr_html_(), result.study.report("r.html").read_text()):
        assert label not in page
        assert "alert(1)" in page


def test_a_study_that_its_algorithm_refers_to_is_freed():
    class Owner:
        def pick(self, points, outputs):
            return [0]

    owner = Owner()
    goal = {"type": "algorithm", "outputs": ["y"], "function": owner.pick}
    owner.study = sonde.Study({"candidates": {"x": [1.5, 2.5]}, "goal": goal})
    watch = weakref.ref(owner)
    del owner, goal
    gc.collect()
    assert watch() is None


MODELS = {"model": ["svm", "tree"], "depth": {"values": [None, 2], "when": {"model": ["tree"]}}}


def test_a_conditional_variable_needs_a_default():
    with pytest.raises(sonde.InputError, match="depth=None"):
        sonde.minimize(lambda model, depth: 1.0, MODELS, budget=3)
    result = sonde.minimize(lambda model, depth=5: depth or 1, MODELS, budget=3)
    assert result.best.variables == {"model": "tree", "depth": None}


def test_a_frame_is_told_back_with_none_as_a_choice_and_as_absence():
    problem = {"variables": MODELS, "goal": {"type": "minimize", "output": "y"}}
    first, second = sonde.Study(problem), sonde.Study(problem)
    first.run(lambda model, depth=5: depth or 1, budget=3)
    second.tell(first.to_frame())
    assert second.trials == first.trials
    assert {"model": "svm"} in [trial.variables for trial in second.trials]


@pytest.mark.parametrize("choice", [(50, 50), {0: 1}, object()])
def test_a_choice_that_cannot_be_stored_is_refused_by_name(choice):
    with pytest.raises(sonde.InputError, match=r"'layers': .* give each choice a name"):
        sonde.minimize(lambda layers: 1.0, {"layers": [None, choice]}, budget=2)


def test_a_mended_function_gets_its_failed_trials_again(tmp_path, caplog):
    space = {"x": (0.0, 1.0)}
    broken = sonde.minimize(lambda x: 1 / 0, space, budget=4, folder=tmp_path / "a")
    assert broken.study.trials[0].reason.splitlines()[0] == "ZeroDivisionError: division by zero"
    page = broken.study.report().read_text()
    assert ">ZeroDivisionError: division by zero<" in page
    caplog.clear()
    assert sonde.minimize(lambda x: x, space, budget=4, folder=tmp_path / "a").best is None
    assert "retry_failed=True" in caplog.text
    assert sonde.minimize(lambda x: x, space, budget=4, folder=tmp_path / "a", retry_failed=True).evaluations == 4


def test_a_withdrawn_trial_is_no_longer_the_answer():
    result = sonde.minimize(lambda x: x, {"x": (0.0, 1.0)}, budget=8, noise="none", seed=1)
    study, best = result.study, result.best.trial
    study.cancel(best, overwrite=True)
    assert study.result().best.trial != best
    assert study.run(lambda x: x, budget=8).evaluations == 8
    assert len(study.trials) == 9
