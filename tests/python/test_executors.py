import concurrent.futures
import os
import signal
import threading
import time
from pathlib import Path

import pytest

import sonde

LINE = {"variables": [{"name": "x", "min": 0, "max": 1}], "goal": {"type": "minimize", "output": "y"}, "seed": 1}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def square_or_error(x):
    return (x - 0.3) ** 2 if x < 0.75 else [x][int(x + 1)]


def die_once(x):
    if len(list(Path().glob("done-*"))) >= 4 and not Path("died").exists():
        Path("died").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    Path(f"done-{x}").touch()
    return x


def check_squares(result, budget):
    trials = result.study.trials
    assert len(trials) == budget
    assert 0 < result.failed < budget
    for trial in trials:
        if trial.variables["x"] < 0.75:
            assert trial.outputs == {"y": square_or_error(**trial.variables)}
        else:
            assert "IndexError" in trial.reason


@pytest.mark.parametrize("pool", [concurrent.futures.ThreadPoolExecutor, concurrent.futures.ProcessPoolExecutor])
def test_pools(pool):
    with pool(3) as executor:
        check_squares(sonde.Study(LINE, "a").run(square_or_error, 12, executor=executor), 12)


def test_a_slot_is_refilled_while_another_is_busy():
    calls = []
    all_but_one = threading.Event()

    def f(x):
        calls.append(x)
        if len(calls) == 10:
            all_but_one.set()
        return x if x != calls[0] or all_but_one.wait(120) else None

    assert sonde.Study(LINE).run(f, 10, jobs=2).evaluations == 10


def test_a_job_needs_only_done_and_result_and_one_thread_touches_it():
    threads = set()

    class Lazy:
        def submit(self, call):
            threads.add(threading.get_ident())
            job = Lazy()
            job.polls, job.result = 0, call
            return job

        def done(self):
            threads.add(threading.get_ident())
            self.polls += 1
            return self.polls > 2

    check_squares(sonde.Study(LINE).run(square_or_error, 9, jobs=3, executor=Lazy()), 9)
    assert threads == {threading.get_ident()}


def test_a_pool_of_processes_refuses_a_lambda_at_once():
    with concurrent.futures.ProcessPoolExecutor(1) as pool, pytest.raises(ValueError, match="top of a module"):
        sonde.Study(LINE).run(lambda x: x, 5, executor=pool)


def test_a_broken_pool_leaves_its_trials_for_the_next_run():
    study = sonde.Study(LINE, "a")
    with concurrent.futures.ProcessPoolExecutor(2) as pool, pytest.raises(concurrent.futures.BrokenExecutor):
        study.run(die_once, 10, executor=pool)
    assert {trial.state for trial in study.trials} == {"done", "pending"}
    with concurrent.futures.ProcessPoolExecutor(2) as pool:
        result = study.run(die_once, 10, executor=pool)
    assert (result.evaluations, result.failed, result.pending) == (10, 0, 0)


def test_forked_workers_hold_no_lock_after_the_driver_is_killed(script):
    driver = script(f"""
        import concurrent.futures, pathlib, time, sonde
        def f(x):
            pathlib.Path("started").touch()
            time.sleep(600)
        sonde.Study({LINE}, "a").run(f, 2, executor=concurrent.futures.ProcessPoolExecutor(2))""")
    wait_for(Path("started").exists)
    driver.kill()
    driver.wait()
    result = sonde.Study("a").run(lambda x: x, 2)
    assert (result.evaluations, result.pending) == (2, 0)


@pytest.fixture
def client():
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client


def test_dask_survives_a_killed_worker_and_repeats_replicates(client):
    folder = Path.cwd()

    def f(key, workers):  # Dask's own `submit` has arguments of these names.
        if len(list(folder.glob("call-*"))) >= 4 and not (folder / "died").exists():
            (folder / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        (folder / f"call-{time.time_ns()}").touch()
        return key + time.time() % 1

    result = sonde.minimize(f, {"key": [1, 2], "workers": [3]}, 12, executor=client, replicates=True, seed=1)
    assert (folder / "died").exists()
    assert (result.evaluations, result.failed) == (12, 0)
    assert len({trial.outputs["value"] for trial in result.study.trials}) == 12


def test_submitit():
    import submitit

    executor = submitit.LocalExecutor("jobs")
    executor.update_parameters(timeout_min=5)
    result = sonde.Study(LINE).run(
        lambda x: (x - 0.3) ** 2 if x < 0.75 else [x][int(x + 1)], 5, jobs=2, executor=executor
    )
    check_squares(result, 5)
