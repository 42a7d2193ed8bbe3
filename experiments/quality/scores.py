"""The benchmark's tables and its plot. Contenders are compared only on the runs that both have made."""

import importlib
import os
from pathlib import Path

import numpy as np
from families import Family
from problem import CHECKPOINTS, Array
from runs import Case, Results, finish, problem_of
from scipy import stats

SONDE = "sonde"


def common_cases(family: Family, *results: Results) -> list[Case]:
    return [case for case in results[0] if case.family == family.name and all(case in other for other in results)]


def final_log_regrets(results: Results, cases: list[Case]) -> Array:
    """Regrets count only down to a tenth of the finest target. With constraints, up to ten times the coarsest."""
    logs = []
    for case in cases:
        problem = problem_of(case)
        most = 10 * max(problem.targets) if problem.constraints else np.inf
        logs.append(np.log10(np.clip(results[case][-1], min(problem.targets) / 10, most)))
    return np.array(logs)


def compare(family: Family, ours: Results, theirs: Results) -> str:
    """Wins : losses, and the ratio of the geometric mean regrets: bold above 1, and with ? unless significant."""
    cases = common_cases(family, ours, theirs)
    if not cases:
        return ""
    differences = final_log_regrets(ours, cases) - final_log_regrets(theirs, cases)
    is_clear = len(cases) > 1 and bool(stats.ttest_1samp(differences, 0).pvalue < 0.05)
    ratio = f"{10 ** differences.mean():.2g}{'' if is_clear else '?'}"
    cell = f"{(differences < 0).sum()}:{(differences > 0).sum()}, {ratio}"
    return f"**{cell}**" if differences.mean() > 0 else cell


def markdown(rows: list[list[str]]) -> str:
    lines = [rows[0], ["---"] + ["--:"] * (len(rows[0]) - 1), *rows[1:]]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def comparison_table(families: list[Family], results: dict[str, Results]) -> str:
    others = [name for name in results if name != SONDE]
    rows = [["problems (evaluations)", *others]]
    for family in families:
        budgets = sorted({problem_of(case).budget for case in common_cases(family, results[SONDE])})
        span = f"{budgets[0]}" if len(budgets) == 1 else f"{budgets[0]} to {budgets[-1]}"
        rows.append([f"{family.title} ({span})", *(compare(family, results[SONDE], results[name]) for name in others)])
    return markdown(rows)


def hypervolume_table(family: Family, results: dict[str, Results]) -> str:
    """For each problem, the mean share of the largest hypervolume that each contender reaches.

    A star marks a mean that a two-sample t-test at 5% tells from sonde's. Unlike a paired test, it uses all of sonde's
    runs, and can judge a peer that is too slow for more than one.
    """
    shown = {name: runs for name, runs in results.items() if common_cases(family, runs)}
    rows = [["problem", *(f"{name} ({len(common_cases(family, runs))} runs)" for name, runs in shown.items())]]
    means = []
    for problem in family.problems:
        shares = {
            name: np.array([1 - runs[case][-1] for case in common_cases(family, runs) if case.problem == problem])
            for name, runs in shown.items()
        }
        means.append([each.mean() for each in shares.values()])
        stars = ["*" if stats.ttest_ind(each, shares[SONDE]).pvalue < 0.05 else "" for each in shares.values()]
        rows.append([problem, *(f"{100 * mean:.2f}{star}" for mean, star in zip(means[-1], stars, strict=True))])
    return markdown([*rows, ["mean", *(f"{100 * mean:.2f}" for mean in np.mean(means, axis=0))]])


def time_table(cases: list[Case], peers: list[str]) -> str:
    """Processor time for each run, a child process's included. BoTorch takes minutes for one."""
    for module in ("botorch", "botorch_rs", "optuna"):
        importlib.import_module(module)
    rows = [["seconds for a run", SONDE, *peers]]
    for case in cases:
        problem_of(case)
        rows.append([case.problem])
        for name in [SONDE, *peers]:
            start = sum(os.times()[:4])
            finish((name, case))
            rows[-1].append(f"{sum(os.times()[:4]) - start:.2f}")
    return markdown(rows)


def shares_of_targets(results: Results, cases: list[Case]) -> Array:
    """At each checkpoint."""
    reached = [np.array(results[case])[:, None] <= problem_of(case).targets for case in cases]
    return np.mean([each.mean(axis=1) for each in reached], axis=0)


def plot(families: list[Family], results: dict[str, Results], path: Path) -> None:
    """A panel leaves out whoever has not met each of its problems, and uses the runs that all the others have made."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    colours = ["#000000", "#888888", "#0072b2", "#56b4e9", "#009e73", "#cc79a7", "#d55e00", "#e69f00"]
    colours += ["#b2182b", "#7b3294", "#a6761d", "#bbbbbb"]
    columns = min(4, len(families) + 1)
    rows = -(-(len(families) + 1) // columns)
    figure = Figure(figsize=(2.9 * columns, 2.3 * rows), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    lines = {}
    for panel, family in zip(panels, families, strict=False):
        shown = {
            name: runs for name, runs in results.items() if len(common_cases(family, runs)) >= len(family.problems)
        }
        cases = common_cases(family, *shown.values())
        budget = np.mean([problem_of(case).budget for case in cases])
        for colour, (name, runs) in zip(colours, results.items(), strict=True):
            if name in shown:
                style = {"linewidth": 2.2, "zorder": 3} if name == SONDE else {"linewidth": 1.2}
                evaluations = np.linspace(budget / CHECKPOINTS, budget, CHECKPOINTS)
                lines[name] = panel.plot(evaluations, 100 * shares_of_targets(runs, cases), color=colour, **style)[0]
        panel.set_title(f"{family.title} ({len(cases)} runs)", fontsize=10)
        panel.set(xlim=(0, budget), ylim=(0, None))
        panel.spines[["top", "right"]].set_visible(False)
    for panel in panels[len(families) :]:
        panel.axis("off")
    names = [name for name in results if name in lines]
    panels[len(families)].legend([lines[name] for name in names], names, loc="center", frameon=False, fontsize=9)
    figure.supxlabel("evaluations", fontsize=11)
    figure.supylabel("targets reached, %", fontsize=11)
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "sonde"}):
        figure.savefig(path, metadata={"Date": None})
