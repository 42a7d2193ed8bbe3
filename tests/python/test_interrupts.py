"""Ctrl-C and other signals. Without them, each of these programs would run for hours."""

import os
import signal
import threading
import time

import numpy as np
import pytest

import sonde

LINE = {"variables": [{"name": "x", "min": 0, "max": 1}], "goal": {"type": "minimize", "output": "y"}, "seed": 1}


def wait_for_trials(done):
    deadline = time.monotonic() + 120
    while not os.path.exists("stuck") or sum(trial.state == "done" for trial in sonde.Study("a").trials) < done:
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("how", ["", "executor=concurrent.futures.ProcessPoolExecutor(1)"])
def test_ctrl_c_during_an_evaluation_keeps_the_rest(script, how):
    process = script(f"""
        import concurrent.futures, pathlib, time, sonde
        calls = []
        def f(x):
            calls.append(x)
            if len(calls) > 4:
                pathlib.Path("stuck").touch()
                time.sleep(36000)
            return x
        sonde.Study({LINE}, "a").run(f, 9, {how})""")
    wait_for_trials(4)
    os.killpg(process.pid, signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate(timeout=120)[1]
    study = sonde.Study("a")
    assert [trial.state for trial in study.trials] == ["done"] * 4 + ["pending"]
    study.run(lambda x: x, 9)
    assert study.trials == sonde.Study(LINE).run(lambda x: x, 9).study.trials


def test_an_exit_by_a_signal_handler_is_no_failure_of_the_trial(script):
    process = script(f"""
        import pathlib, signal, sys, time, sonde
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(7))
        sonde.Study({LINE}, "a").run(lambda x: pathlib.Path("stuck").touch() or time.sleep(36000), 9)""")
    wait_for_trials(0)
    process.terminate()
    assert process.wait(120) == 7
    assert [trial.state for trial in sonde.Study("a").trials] == ["pending"]


def test_minimize_hands_its_study_to_the_exception():
    def f(x):
        if x > 0.75:
            raise KeyboardInterrupt
        return x

    with pytest.raises(KeyboardInterrupt) as caught:
        sonde.minimize(f, {"x": (0.0, 1.0)}, 20, seed=1)
    *done, last = caught.value.study.trials
    assert ({trial.state for trial in done}, last.state) == ({"done"}, "pending")


@pytest.fixture
def ctrl_c():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: os.kill(os.getpid(), signal.SIGINT)
    signal.signal(signal.SIGINT, previous)


def test_a_result_that_arrives_after_ctrl_c_is_kept(ctrl_c):
    study = sonde.Study(LINE)
    may_finish = threading.Event()

    def f(x):
        ctrl_c()
        may_finish.wait()
        return 0.25

    with pytest.raises(KeyboardInterrupt):
        study.run(f, 1, jobs=2)
    assert study.trials[0].state == "pending"
    may_finish.set()
    for thread in threading.enumerate():
        if thread.name.startswith("sonde-job"):
            thread.join()
    assert study.trials[0].outputs == {"y": 0.25}


def test_ctrl_c_ends_a_long_suggestion_during_which_other_threads_run(ctrl_c):
    names = [f"x{i}" for i in range(6)]
    variables = [{"name": name, "min": 0, "max": 1} for name in names]
    points = np.random.default_rng(0).random((60, 6))
    twins = [sonde.Study({**LINE, "variables": variables, "method": "info-bax"}) for _ in range(2)]
    for study in twins:
        study.tell({**dict(zip(names, points.T)), "y": np.sin(3 * points).sum(axis=1)})
    # The timer's thread can run only if the interpreter lock is released.
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.3, ctrl_c).start()
        twins[0].ask(5000)
    assert len(twins[0].trials) == 60
    assert twins[0].ask() == twins[1].ask()
