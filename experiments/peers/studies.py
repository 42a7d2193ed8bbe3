"""Made-up studies on the disk, and the cost of a command on them. For scale.py and builds.py."""

import json
import os
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from measure import CENTRES, WEIGHTS, WIDTHS

NAMES = [f"x{i}" for i in range(6)]
MAXIMIZE = {"type": "maximize", "output": "y"}


@dataclass
class Cost:
    cpu_seconds: float
    seconds: float
    megabytes: float


def cost_of(command: list[Any], threads: int = 1, **environment: str) -> Cost:
    start = time.perf_counter()
    variables = {**os.environ, "SONDE_THREADS": str(threads), **environment}
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=variables)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss / 1000)


def make_study(program: Path, folder: Path, results: int, **problem: Any) -> Path:
    """A study that has been told the negated Hartmann-6, y, and a rival objective, z, at uniform points."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    variables = [{"name": name, "min": 0, "max": 1} for name in NAMES]
    (folder / "problem.json").write_text(json.dumps({"variables": variables, "goal": MAXIMIZE, "seed": 1, **problem}))
    points = np.random.default_rng(1).random((results, 6))
    heights = np.exp(-(WIDTHS * (points[:, None] - CENTRES) ** 2).sum(axis=2)) @ WEIGHTS
    table = np.column_stack([points, heights, ((points - 0.8) ** 2).sum(axis=1)])
    np.savetxt(folder / "data.csv", table, "%.17g", ",", header=",".join([*NAMES, "y", "z"]), comments="")
    if results > 0:
        cost_of([program, "tell", folder, folder / "data.csv"])
    return folder


def cost_on_copy(program: Path, command: str, folder: Path, *words: str, threads: int = 1) -> Cost:
    """The study stays as it is, so that its next use is as cold as this one."""
    copy = folder.with_name("copy")
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(folder, copy)
    return cost_of([program, command, copy, *words], threads)
