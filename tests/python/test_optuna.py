import logging
import math
import pickle

import optuna
import pytest
from optuna.testing import pytest_samplers as suite

from sonde.optuna import Sampler

optuna.logging.set_verbosity(logging.ERROR)


@pytest.fixture(autouse=True)
def never_falls_back_on_random_samples(caplog):
    yield
    assert "sampling at random" not in "".join(record.getMessage() for record in caplog.get_records("call"))


class TestOptunasOwnSuite(
    suite.BasicSamplerTestCase, suite.RelativeSamplerTestCase, suite.MultiObjectiveSamplerTestCase
):
    @pytest.fixture(params=[None, 1])
    def sampler(self, request):
        return lambda: Sampler(seed=1, n_startup_trials=request.param)


def optimized(objective, trials, sampler=None, n_jobs=1, catch=(), **options):
    study = optuna.create_study(sampler=sampler or Sampler(seed=1), **options)
    study.optimize(objective, n_trials=trials, n_jobs=n_jobs, catch=catch)
    return study


def bowl(trial):
    return (trial.suggest_float("x", -5, 5) - 1) ** 2 + (trial.suggest_float("y", -5, 5) + 2) ** 2


def test_every_kind_of_parameter_is_optimised():
    def objective(trial):
        kind = trial.suggest_categorical("state", [None, True, 2.5, " odd\n"])
        return -(
            (math.log10(trial.suggest_float("trial", 1e-6, 1, log=True)) + 3) ** 2
            + (trial.suggest_int("n", 1, 21, step=4) - 9) ** 2 / 16
            + (trial.suggest_float("s", -1, 1, step=0.1) - 0.3) ** 2 * 4
            + (kind is not None)
        )

    best = optimized(objective, 60, direction="maximize").best_params
    assert best == {"state": None, "trial": pytest.approx(1e-3, rel=0.2), "n": 9, "s": pytest.approx(0.3)}


def test_conditional_parameters_are_modelled():
    def objective(trial):
        if trial.suggest_categorical("model", ["linear", "net"]) == "linear":
            return 0.5 + trial.suggest_float("ridge", 0, 1)
        layers = trial.suggest_int("layers", 1, 3)
        widths = [trial.suggest_float(f"width{i}", 0, 1) for i in range(layers)]
        return abs(layers - 2) / 4 + sum((width - 0.7) ** 2 for width in widths)

    study = optimized(objective, 60)
    assert study.best_value < 1e-4
    assert len(study.sampler.infer_relative_search_space(study, study.trials[-1])) >= 5


def test_a_parameter_that_depends_on_a_real_one_is_modelled_too():
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        return 1 - x if x < 0.5 else (trial.suggest_float("y", 0, 100) / 100 - 0.37) ** 2

    assert optimized(objective, 40).best_value < 1e-6


def test_a_changed_range_is_searched():
    study = optimized(bowl, 15)
    study.optimize(lambda t: (t.suggest_float("x", 10, 20) - 12) ** 2 + t.suggest_float("y", -5, 5) ** 2 - 99, 25)
    assert study.best_params == pytest.approx({"x": 12, "y": 0}, abs=0.3)


@pytest.mark.parametrize("by_function", [False, True])
def test_constraints(by_function):
    if not by_function and not hasattr(optuna.Trial, "set_constraint"):
        pytest.skip("Optuna 4 has no set_constraint")

    def objective(trial):
        value = bowl(trial)
        if not by_function:
            trial.set_constraint("x at most 0", trial.params["x"])
        return value

    sampler = Sampler(seed=1, constraints_func=(lambda trial: [trial.params["x"]]) if by_function else None)
    assert optimized(objective, 40, sampler).best_params == pytest.approx({"x": 0, "y": -2}, abs=0.1)


def test_several_directions_give_a_front():
    def objective(trial):
        x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", 0, 1)
        return x + y, x - y

    front = optimized(objective, 30, directions=["minimize", "maximize"]).best_trials
    assert sum(trial.params["y"] < 0.001 for trial in front) >= 15


def test_failed_pruned_infinite_and_enqueued_trials():
    def objective(trial):
        x = trial.suggest_float("x", -5, 5)
        if trial.number == 3:
            raise optuna.TrialPruned
        if trial.number == 4:
            raise RuntimeError
        value = bowl(trial)
        return {5: math.inf, 6: math.nan, 8: -math.inf}.get(trial.number, value) if x > -4.5 else math.inf

    study = optuna.create_study(sampler=Sampler(seed=1))
    study.enqueue_trial({"x": 0.0, "y": 0.0})
    study.optimize(objective, n_trials=45, catch=[RuntimeError])
    assert min(trial.value for trial in study.trials[9:]) < 0.05
    study.enqueue_trial({"x": 2.0})
    study.optimize(bowl, n_trials=1)
    assert study.trials[-1].params["x"] == 2


def test_running_trials_are_kept_apart_even_between_samplers():
    storage = optuna.storages.InMemoryStorage()
    study = optimized(bowl, 12, storage=storage)
    running = []
    for _ in range(4):
        running.append(optuna.load_study(study_name=None, storage=storage, sampler=Sampler(seed=1)).ask())
        running[-1].suggest_float("x", -5, 5)
    assert len({(round(t.params["x"], 2), round(t.suggest_float("y", -5, 5), 2)) for t in running}) == 4
    assert len(study.trials) == 16


def test_threads_pickling_and_reuse():
    study = pickle.loads(pickle.dumps(optimized(bowl, 16, n_jobs=4)))
    study.optimize(bowl, n_trials=20, n_jobs=2)
    assert study.best_value < 0.01
    assert len({tuple(trial.params.values()) for trial in study.trials}) == 36
    shifted = optimized(
        lambda t: (t.suggest_float("x", -5, 5) + 3) ** 2 + t.suggest_float("y", -5, 5) ** 2, 30, study.sampler
    )
    assert shifted.best_params["x"] == pytest.approx(-3, abs=0.1)


def test_a_seed_gives_one_run_and_a_spent_space_goes_on():
    def objective(trial):
        return trial.suggest_int("n", 1, 3) + trial.suggest_categorical("c", [0, 1])

    runs = [[tuple(trial.params.values()) for trial in optimized(objective, 10).trials] for _ in range(2)]
    assert runs[0] == runs[1]
    assert len(set(runs[0][:6])) == 6
