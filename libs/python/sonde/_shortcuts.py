"""Whole runs in one call: minimize, maximize and go."""

from collections.abc import Callable, Mapping
from typing import Any

from sonde._core import InputError
from sonde._dispatch import Executor
from sonde._evaluation import unwanted_arguments
from sonde._log import logger
from sonde._problem import require_callable
from sonde._results import Result
from sonde._space import variables_of
from sonde._study import PathLike, Study


def minimize(
    function: Callable[..., Any],
    space: Mapping[str, Any],
    budget: int,
    *,
    seed: int | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    folder: PathLike | None = None,
    output: str | None = None,
    progress: bool = True,
    **problem: Any,
) -> Result:
    """Finds where `function(**variables)` is lowest, in `budget` evaluations.

    `space` has an entry for each variable:

        (0.0, 1.0)                  a real number between these bounds
        (1, 8)                      an integer, since both bounds are
        (1e-5, 0.1, "log")          a real or an integer, on a logarithmic scale
        ["water", "ethanol"]        one of these choices
        {"min": 0, "max": 1, ...}   anything that problem.json can say of a variable

    The function returns a number, or a dict in which `output` (by default "value") is the one to minimise. `jobs`,
    `executor`, `progress`, `until_gain`, `max_failures` and `retry_failed` are as in Study.run. Any other keyword is a
    key of problem.json, such as `constraints`, `rules` or `start`. With a `folder`, the same call resumes the run.

    The study is `result.study`. An exception that ends the run, such as KeyboardInterrupt, has it as `study` too.
    """
    options = _take_run_options(problem)
    study = _optimum_study("minimize", space, output, folder, {"seed": seed, **problem})
    return _run(study, function, budget, jobs=jobs, executor=executor, progress=progress, **options)


def maximize(
    function: Callable[..., Any],
    space: Mapping[str, Any],
    budget: int,
    *,
    seed: int | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    folder: PathLike | None = None,
    output: str | None = None,
    progress: bool = True,
    **problem: Any,
) -> Result:
    """Finds where `function(**variables)` is highest. The arguments are those of `minimize`."""
    options = _take_run_options(problem)
    study = _optimum_study("maximize", space, output, folder, {"seed": seed, **problem})
    return _run(study, function, budget, jobs=jobs, executor=executor, progress=progress, **options)


def go(
    leader: Callable[..., Any],
    follower: Callable[..., Any],
    leader_space: Mapping[str, Any],
    follower_space: Mapping[str, Any],
    budget: int,
    *,
    leader_goal: str = "minimize",
    follower_goal: str = "minimize",
    seed: int | None = None,
    folder: PathLike | None = None,
    progress: bool = True,
    **problem: Any,
) -> Result:
    """Solves a bilevel problem whose functions are cheap enough for millions of evaluations, by the method GO.

    The leader chooses first, and the follower replies with what is best for itself. Both functions get the variables
    of both spaces by name; those are real, and given as for `minimize`. Each goal is "minimize" or "maximize".

    A function returns a number. With `constraints`, which each name their "level", it returns a dict of that level's
    constrained outputs and its objective, under "leader" or "follower". `budget` counts the calls of both.
    """
    functions = {"leader": leader, "follower": follower}
    variables = [
        {**variable, "level": level}
        for level, space in (("leader", leader_space), ("follower", follower_space))
        for variable in variables_of(space, are_real=True)
    ]
    goal = {"type": "bilevel", "leader": {leader_goal: "leader"}, "follower": {follower_goal: "follower"}}
    study = Study({"method": "go", "seed": seed, **_with(problem, variables=variables, goal=goal)}, folder)
    for level, function in functions.items():
        require_callable(function, f"the {level}")
        unwanted_arguments(function, study.variable_names, [])

    def evaluate(level: str, **values: float) -> Any:
        returned = functions[level](**values)
        return returned if isinstance(returned, Mapping) else {level: returned}

    return _run(study, evaluate, budget, progress=progress)


def _optimum_study(
    goal: str, space: Mapping[str, Any], output: str | None, folder: PathLike | None, problem: dict[str, Any]
) -> Study:
    variables = variables_of(space)
    name = output or ("objective" if "value" in space else "value")
    return Study(_with(problem, variables=variables, goal={"type": goal, "output": name}), folder)


def _with(problem: dict[str, Any], **keys: Any) -> dict[str, Any]:
    for key in keys.keys() & problem.keys():
        raise InputError(f"{key!r} follows from the other arguments; to state it yourself, use a Study")
    return keys | problem


def _take_run_options(keywords: dict[str, Any]) -> dict[str, Any]:
    return {key: keywords.pop(key) for key in ("until_gain", "max_failures", "retry_failed") if key in keywords}


def _run(study: Study, function: Callable[..., Any], budget: int, **options: Any) -> Result:
    require_callable(function, "the function to run")
    try:
        return study.run(function, budget, **options)
    except BaseException as error:
        # The caller has no other way to the finished trials of a study in memory.
        vars(error)["study"] = study
        if not study.folder and not isinstance(error, InputError):
            logger.warning("the finished trials are in the exception's `study`; at a prompt, sys.last_value.study")
        raise
