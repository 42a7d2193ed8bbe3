import json
import os
import subprocess
import sys
import textwrap

import pytest


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def problem():
    return {
        "variables": [
            {"name": "x", "min": -5, "max": 5},
            {"name": "n", "min": 1, "max": 8, "integer": True},
            {"name": "kind", "values": ["a", True, None, 0.5]},
        ],
        "goal": {"type": "minimize", "output": "y"},
        "seed": 1,
    }


@pytest.fixture
def program():
    """Runs the package's own `sonde` program, and gives what it printed."""

    def run(*words, status=0):
        done = subprocess.run([sys.executable, "-m", "sonde", *words], capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done.stderr if status else json.loads(done.stdout) if "--json" in words else done.stdout

    return run


@pytest.fixture
def script():
    """Starts a Python program in a process group of its own, as a terminal does."""
    started = []

    def start(code):
        with open("script.py", "w") as file:
            file.write("import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n")
            file.write(textwrap.dedent(code))
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(subprocess.Popen([sys.executable, "script.py"], text=True, start_new_session=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        try:
            os.killpg(process.pid, 9)
        except ProcessLookupError:
            pass
        process.communicate()
