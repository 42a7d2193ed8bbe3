"""Small synthetic studies, made by the sonde program in SONDE_BIN_DIR."""

import csv
import io
import json
import os
import random
import subprocess
from pathlib import Path

PROGRAMS = Path(os.environ["SONDE_BIN_DIR"])

# As long as a phosphine's SMILES, and alike at both ends.
LIGANDS = [f"CC(C)C1=CC(C(C)C)=C(C(C(C)C)=C1)C2={middle}(P(C3CCCCC3)C4CCCCC4)C(OC)=CC=C2OC" for middle in "CNOS"]


def number(name, low=0, high=1, **more):
    return {"name": name, "min": low, "max": high, **more}


def labels(name, values, **more):
    return {"name": name, "values": values, **more}


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


class Study:
    def __init__(self, folder, variables, goal, candidates=None, **keys):
        self.folder = folder
        self.variables = variables
        self.random = random.Random(1)
        if candidates:
            (folder / "candidates.csv").write_text(as_csv(candidates), encoding="utf-8")
            keys["candidates"] = "candidates.csv"
        problem = {"variables": variables, "goal": goal, "seed": 1, **keys}
        (folder / "problem.json").write_text(json.dumps(problem), encoding="utf-8")

    def sonde(self, command, *arguments, table=None):
        return run([PROGRAMS / "sonde", command, self.folder, *arguments], table)

    def draw(self, count):
        """Uniform points, without regard to rules or conditions."""

        def value(variable):
            if "values" in variable:
                return self.random.choice(variable["values"])
            return round(self.random.uniform(variable["min"], variable["max"]), 4)

        return [{variable["name"]: value(variable) for variable in self.variables} for _ in range(count)]

    def tell(self, points, measure):
        """Tells what `measure` gives for the values of each point. Returns the rows, which become trials in order."""
        rows = [{**point, **measure(*point.values())} for point in points]
        self.sonde("tell", "-", table=as_csv(rows))
        return rows

    def result(self):
        return json.loads(self.sonde("result", "--json"))

    def predict(self, point):
        return next(csv.DictReader(io.StringIO(self.sonde("predict", "-", table=as_csv([point])))))

    def report(self):
        return Path(self.sonde("report").strip())


def run(command, text=None):
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def reaction(folder, count=40):
    """An optimum under a constraint, over long labels, short ones and two numbers."""
    variables = [number("hours", 1, 9), labels("base", ["KOAc", "CsOPiv"]), labels("ligand", LIGANDS), number("idle")]
    study = Study(
        folder, variables, {"type": "maximize", "output": "yield"}, constraints=[{"output": "cost", "max": 7}]
    )
    rows = study.tell(
        study.draw(count),
        lambda hours, base, ligand, idle: {
            "yield": round(20 + 15 * LIGANDS.index(ligand) + 20 * (base == "KOAc") + hours + idle / 10, 2),
            "cost": round(hours + idle / 2, 2),
        },
    )
    return study, rows
