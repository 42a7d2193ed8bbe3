import inspect
import subprocess
import sys
from pathlib import Path

import sonde

HERE = Path(__file__).parent


def test_the_tutorial_runs():
    subprocess.run([sys.executable, HERE / "tutorial.py", HERE / "../../docs/python.md"], check=True)


def test_everything_public_has_a_docstring():
    for name in sonde.__all__:
        assert getattr(sonde, name).__doc__, name
    for kind in (sonde.Study, sonde.Result, sonde.Point):
        for name, member in vars(kind).items():
            if not name.startswith("_") and (callable(member) or hasattr(member, "__get__")):
                assert inspect.getdoc(member), name
