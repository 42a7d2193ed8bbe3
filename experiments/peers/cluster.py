"""Usage: cluster.py

Prints how busy a run keeps four Dask workers on this machine, and what the death of one costs.
"""

import logging
import os
import random
import signal
import threading
import time

from distributed import Client, LocalCluster
from measure import hartmann

import sonde

WORKERS = 4
BUDGET = 120
SPACE = {f"x{i}": (0.0, 1.0) for i in range(6)}


def evaluate(**variables: float) -> dict[str, float]:
    """Takes from a third of a second to three, whatever the point."""
    start = time.time()
    time.sleep(3 ** random.SystemRandom().uniform(-1, 1))
    return {"value": hartmann([variables[name] for name in SPACE]), "start": start, "end": time.time()}


def main() -> None:
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=WORKERS, silence_logs=logging.CRITICAL, **options) as cluster:  # type: ignore[no-untyped-call]
        client = Client(cluster)  # type: ignore[no-untyped-call]
        client.run(hartmann, [0.5] * 6)  # Each worker imports what it needs.
        print("| four Dask workers | done | failed | busy, from the call to its return |\n|---|--:|--:|--:|")
        for name in ("undisturbed", "one is killed after 10 s"):
            if name != "undisturbed":
                threading.Timer(10, os.kill, [min(client.run(os.getpid).values()), signal.SIGKILL]).start()
            start = time.time()
            result = sonde.maximize(evaluate, SPACE, BUDGET, seed=1, executor=client, progress=False)
            seconds = time.time() - start
            busy = sum(trial.outputs["end"] - trial.outputs["start"] for trial in result.study.trials if trial.outputs)
            print(f"| {name} | {result.evaluations} | {result.failed} | {busy / (WORKERS * seconds):.1%} |")


if __name__ == "__main__":
    main()
