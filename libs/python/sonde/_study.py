"""The class Study: a thin layer over the C++ class of that name."""

import concurrent.futures
import copy
import functools
import html
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, overload

from sonde import _core, _log, _tables
from sonde._algorithm import Algorithm
from sonde._core import InputError
from sonde._dispatch import Dispatcher, Executor, check_executor, slots_of
from sonde._evaluation import Evaluation, require_defaults, unwanted_arguments
from sonde._problem import Problem, require_callable
from sonde._results import Result, Trial, read_trial
from sonde._tables import Table
from sonde._values import Scalar, outputs_of, real, restrictions_of, valid_text, whole

if TYPE_CHECKING:
    import pandas

PathLike: TypeAlias = str | os.PathLike[str]
Rows: TypeAlias = "pandas.DataFrame | Iterable[Mapping[str, Any]] | Mapping[str, Any]"
# The arguments `fix` and `exclude`.
Narrowing: TypeAlias = tuple[Mapping[str, Any] | None, Mapping[str, Any] | None]

_MOST_JOBS = 128
_NOT_GIVEN: Any = object()


class Study:
    """A problem with its trials.

        Study(problem)               lives in memory
        Study(problem, folder="a")   is kept on the disk; running the script again resumes it
        Study("a")                   opens a folder, even while the `sonde` program is using it

    `problem` is a dict shaped like problem.json. Its tables may be data frames, and its "variables" a space as for
    `minimize`. A goal of the type "algorithm" has a "function"; a folder cannot keep that, so give it as `algorithm`
    when you open one. For a problem with "examples", `is_feasible(**variables)` takes the place of its
    "feasibility_command".

    Bad input raises InputError, which is a ValueError, and changes nothing. Remarks go to the logger "sonde". Threads
    may share a study, and it can be pickled.
    """

    def __init__(
        self,
        problem: Mapping[str, Any] | PathLike,
        folder: PathLike | None = None,
        *,
        algorithm: Callable[..., Any] | None = None,
        is_feasible: Callable[..., bool] | None = None,
    ) -> None:
        if isinstance(problem, str | os.PathLike):
            if folder is not None:
                raise InputError("give either a folder to open, or a problem as a dict and a folder to keep it in")
            self._open(None, Path(problem), None, algorithm, is_feasible)
            return
        if not isinstance(problem, Mapping):
            raise InputError(f"expected a problem as a dict, or a study's folder, found {type(problem).__name__}")
        read = Problem.read(problem)
        if algorithm is not None and read.algorithm is not None:
            raise InputError('give the algorithm once: as the goal\'s "function", or as `algorithm`')
        function = read.algorithm if algorithm is None else algorithm
        self._open(read, None if folder is None else Path(folder), None, function, is_feasible)

    def _open(
        self,
        problem: Problem | None,
        folder: Path | None,
        serialized: bytes | None,
        algorithm: Callable[..., Any] | None,
        is_feasible: Callable[..., bool] | None,
    ) -> None:
        self._problem = problem
        self._functions = (algorithm, is_feasible)
        self.folder = None if folder is None else folder.absolute()
        """None for a study in memory."""
        for name, function in (("the algorithm", algorithm), ("is_feasible", is_feasible)):
            if function is not None:
                require_callable(function, name)
        on_arrays = None if algorithm is None else Algorithm(algorithm)
        check = None if is_feasible is None else functools.partial(_is_feasible, is_feasible)
        self._core = _core.Study(_log.remark, on_arrays, check)
        self._core.open(problem.compiled() if problem else None, self.folder, serialized)
        self.variable_names = self._core.variable_names()
        """In the problem's order."""
        self.output_names = self._core.output_names()
        """Those that an evaluation has to give."""
        if on_arrays:
            on_arrays.variable_names, on_arrays.output_names = self.variable_names, self.output_names
        if is_feasible is not None:
            unwanted_arguments(is_feasible, self.variable_names, [])

    def ask(
        self, count: int = 1, *, fix: Mapping[str, Any] | None = None, exclude: Mapping[str, Any] | None = None
    ) -> list[Trial]:
        """Suggests points, and keeps them as pending trials. Fewer than `count` only if the space has no more.

        For this call, `fix` holds variables at a value each, and `exclude` bars a value or a list of them.
        """
        return self._read_trials(self._core.ask(whole(count, "count"), restrictions_of(fix, exclude)))

    @overload
    def tell(self, trial: Trial | int, outputs: float | Mapping[str, Any], *, overwrite: bool = False) -> None: ...
    @overload
    def tell(self, trial: "Rows | PathLike", *, overwrite: bool = False, sheet: str = "") -> None: ...
    def tell(self, trial: Any, outputs: Any = _NOT_GIVEN, *, overwrite: bool = False, sheet: str = "") -> None:
        """Records all that it is given, or nothing.

            tell(trial, {"yield": 61.5})   a trial or its id; a bare number will do if there is one output
            tell(table)                    a data frame, a list of dicts, or the path of a table or a workbook

        A row answers the trial in its column "trial", or else a pending trial with its variables, or else is new
        data. In a table NaN means not measured, but told for a trial it fails that. `overwrite` lets a value replace
        what a finished trial has.
        """
        if outputs is not _NOT_GIVEN:
            return self._core.tell(_id_of(trial), outputs_of(outputs, self.output_names), bool(overwrite))
        if isinstance(trial, Trial | int):
            raise InputError("give the trial's outputs too, as in tell(trial, 1.5)")
        if isinstance(trial, str | os.PathLike):
            self._core.tell_file(Path(trial), bool(overwrite), sheet)
            # As the program does, since a slip in a sheet is easiest to mend at once.
            for remark in self._core.review_readings():
                _log.remark(remark)
        else:
            self._tell_table(Table.read(trial, "the table"), bool(overwrite))

    def _tell_table(self, table: Table, overwrite: bool) -> None:
        if len(table) == 0:
            return
        columns = table.named_columns()
        carried = self._core.carried_names()
        # JSON keeps the types of values, but only a row of CSV can name its candidate by a carried id.
        if columns.keys() & set(carried) and not columns.keys() & {"trial", *self.variable_names}:
            return self._core.tell_content("the table", _tables.to_csv(columns), overwrite)
        self._core.tell_content("the table", _tables.to_json(columns, self.output_names), overwrite)

    def fail(self, trial: Trial | int, reason: str = "") -> None:
        """Records that an evaluation gave no result. The search then avoids its surroundings."""
        self._core.fail(_id_of(trial), valid_text(str(reason)))

    def cancel(self, trials: Trial | int | Iterable[Trial | int], *, overwrite: bool = False) -> None:
        """Gives up pending trials, without holding anything against their points.

        With `overwrite` it withdraws finished ones too, whose outputs become notes.
        """
        ids = [_id_of(trial) for trial in (trials if isinstance(trials, Iterable) else [trials])]
        self._core.cancel(ids, bool(overwrite))

    def run(
        self,
        function: Callable[..., Any] | None = None,
        budget: int | None = None,
        jobs: int | None = None,
        executor: Executor | None = None,
        *,
        until_gain: float | None = None,
        until_accuracy: float | None = None,
        max_failures: int | None = None,
        retry_failed: bool = False,
        timeout: float | None = None,
        fix: Mapping[str, Any] | None = None,
        exclude: Mapping[str, Any] | None = None,
        progress: bool = True,
    ) -> Result:
        """Asks, evaluates and records until the study has `budget` finished trials, earlier and failed ones included.

        `function(**variables)` returns a number or a dict of outputs. If it raises or returns NaN, its trial fails.
        Without a function, the problem's "command" is run, for at most `timeout` seconds each time.

        `jobs` evaluations run at once: on threads, or else on the `executor`, which is anything with `submit` whose
        jobs have `done` and `result`. For a pool or a Dask client, `jobs` defaults to its number of workers.

        The run ends sooner once the result's `expected_gain` is at most `until_gain`, its `expected_accuracy` at least
        `until_accuracy`, or `max_failures` evaluations have failed. `retry_failed` first evaluates the failed trials
        again. `fix` and `exclude` are as for `ask`. After Ctrl-C the finished trials are kept, and running again takes
        up the others.
        """
        if budget is None:
            raise InputError("give a budget: the number of evaluations at which the study is complete")
        if function is not None:
            require_callable(function, "the function to run")
            if self._problem and not fix and not exclude:
                require_defaults(function, self._problem.conditional_names())
        if executor is not None:
            if function is None:
                raise InputError("an executor needs a function to run; it cannot run the problem's command")
            check_executor(executor, function)
        if jobs is None:
            jobs = 1 if executor is None else min(slots_of(executor), _MOST_JOBS)
        options = _core.RunOptions()
        options.budget = whole(budget, "budget")
        options.jobs = whole(jobs, "jobs", bits=31)
        options.until_gain = real(until_gain, "until_gain")
        options.until_accuracy = real(until_accuracy, "until_accuracy")
        options.max_failures = None if max_failures is None else whole(max_failures, "max_failures")
        options.retry_failed = bool(retry_failed)
        options.timeout_in_seconds = real(timeout, "timeout")
        options.restrictions = restrictions_of(fix, exclude)

        done, failed, _ = self._core.count()
        shown = _log.Progress(done if retry_failed else done + failed, options.budget, progress)
        try:
            stop_reason = self._run(function, executor, options, shown)
        finally:
            shown.end_line()
        done, failed, _ = self._core.count()
        if done == 0 and failed > 0:
            _log.remark(
                "no evaluation has succeeded; each trial's `reason` says why, and retry_failed=True tries again"
            )
        return self._result(copy.deepcopy((fix, exclude)), stop_reason)

    def _run(
        self, function: Callable[..., Any] | None, executor: Any, options: _core.RunOptions, progress: _log.Progress
    ) -> str:
        stop = _core.StopFlag()
        if function is None:
            return Dispatcher(None, None, self._tell_late).serve(
                lambda: self._core.run(None, options, progress, stop), stop
            )
        names = (self.variable_names, self._core.carried_names(), self.output_names)
        evaluation = Evaluation(function, *names, self._restore)
        if executor is None and options.jobs <= 1:
            return self._core.run(evaluation, options, progress, stop)
        threads = None if executor is not None else concurrent.futures.ThreadPoolExecutor(options.jobs, "sonde-job")
        dispatcher = Dispatcher(evaluation, threads or executor, self._tell_late)
        try:
            return dispatcher.serve(lambda: self._core.run(dispatcher.evaluate, options, progress, stop), stop)
        finally:
            if threads:
                threads.shutdown(wait=False)

    def _tell_late(self, trial: int, outputs: dict[str, Scalar]) -> None:
        try:
            self._core.tell(trial, outputs, False)
        except InputError as error:
            _log.remark(f"trial {trial} gave {outputs} after its run had ended, which is not recorded: {error}")

    def result(self, *, fix: Mapping[str, Any] | None = None, exclude: Mapping[str, Any] | None = None) -> Result:
        """The current answer, and how sure it is. `fix` and `exclude` narrow the space, as for `ask`."""
        return self._result(copy.deepcopy((fix, exclude)), "")

    def _result(self, narrowing: Narrowing, stop_reason: str) -> Result:
        # An optimum's expected gain costs as much as a short run, and is seldom looked at. A study in memory is cheap to
        # copy, so that figure is left to a copy, which works it out on its first use.
        is_brief = not self.folder and self._functions == (None, None)
        complete = (
            functools.partial(_complete_result, self.__getstate__(), *narrowing, stop_reason) if is_brief else None
        )
        result = Result(self, *self._core.result(restrictions_of(*narrowing), stop_reason, not is_brief), complete)
        for remark in result.remarks:
            _log.remark(remark)
        return result

    @overload
    def predict(self, points: "pandas.DataFrame", *, intervals: bool = False) -> "pandas.DataFrame": ...
    @overload
    def predict(self, points: Iterable[Mapping[str, Any]], *, intervals: bool = False) -> list[dict[str, Any]]: ...
    def predict(self, points: Any, *, intervals: bool = False) -> Any:
        """A copy of a data frame or a list of dicts, with the model's `<output>_mean` and `<output>_sd` added.

        `intervals` adds `_lower` and `_upper`, the ends of the 95% interval. A problem with limits or constraints also
        gets the `probability` that they all hold.
        """
        table = Table.read(points, "the points")
        given = table.named_columns()
        variables = {name: given[name] for name in self.variable_names if name in given}
        predicted = self._core.predict(_tables.rows_of(variables) or [{}] * len(table), bool(intervals))
        first = [f"{name}_{part}" for name in self.output_names for part in ("mean", "sd", "lower", "upper")]
        columns = {}
        for key in dict.fromkeys([*filter(predicted.__contains__, first), *predicted]):
            columns[key + "_" if key in self.variable_names + self.output_names else key] = predicted[key]
        if _tables.is_frame(points):
            return points.assign(**columns)
        columns = table.columns | columns
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    @property
    def trials(self) -> list[Trial]:
        """Every trial, by id."""
        return self._read_trials(self._core.export())

    def to_frame(self) -> "pandas.DataFrame":
        """Every trial, with the columns of `sonde export --all`. `tell` reads it back.

        A choice of None and a variable that does not exist are both missing values here; `trials` tells them apart.
        """
        rows = []
        for trial in self.trials:
            further = {"level": trial.level, "reason": trial.reason}
            row = {"trial": trial.id, "state": trial.state, **trial.variables, **trial.outputs, **trial.notes}
            rows.append(dict.fromkeys(self.output_names, float("nan")) | {k: v for k, v in further.items() if v} | row)
        first = ["trial", "state", *self.variable_names, *self._core.carried_names(), *self.output_names]
        frame: pandas.DataFrame = _tables.frame_of(rows, first)
        return frame

    def report(self, path: PathLike | None = None) -> Path:
        """Writes the page of `sonde report`, by default as report.html in the folder, and gives its path."""
        file = Path(path) if path is not None else (self.folder or Path()) / "report.html"
        file.write_text(self._core.report(valid_text(self.folder.name if self.folder else "study")), encoding="utf-8")
        return file

    def save(self, folder: PathLike) -> "Study":
        """Copies a study in memory to a folder that holds none yet, and gives the study there."""
        if self.folder or not self._problem:
            raise InputError(f"this study is kept in {self.folder} already; to copy it, copy that folder")
        target = Path(folder)
        if any((target / name).exists() for name in ("study.db", "problem.json")):
            raise InputError(f"{target} holds a study already")
        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target) as drafts:
            draft = Path(drafts) / "study.db"
            with draft.open("wb") as file:
                file.write(self._core.serialize())
                file.flush()
                os.fsync(file.fileno())
            draft.rename(target / "study.db")
        saved = Study.__new__(Study)
        saved._open(self._problem, target, None, *self._functions)
        return saved

    def __getstate__(self) -> tuple[Any, ...]:
        return (self._problem, self.folder, None if self.folder else self._core.serialize(), *self._functions)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        problem, folder, *rest = state
        # The folder's problem may have been edited since, and must not be written over.
        self._open(None if folder else problem, folder, *rest)
        self._problem = problem

    def __repr__(self) -> str:
        done, failed, pending = self._core.count()
        return f"<sonde.Study in {self.folder or 'memory'}: {done} done, {failed} failed, {pending} pending>"

    def _repr_html_(self) -> str:
        return f"<b>{html.escape(repr(self)[1:-1])}</b><pre>{html.escape(self._core.describe())}</pre>"

    def _read_trials(self, text: str) -> list[Trial]:
        return [read_trial(data, self._restore) for data in json.loads(text)]

    def _restore(self, variables: dict[str, Any]) -> tuple[dict[str, Any], Any]:
        library = self._problem and self._problem.library
        return library.restore(variables, self.variable_names) if library else (variables, None)

    def _index_of(self, labels: list[Any]) -> Any:
        library = self._problem and self._problem.library
        return library.index_of(labels) if library else None


def _complete_result(state: tuple[Any, ...], fix: Any, exclude: Any, stop_reason: str) -> tuple[str, str]:
    twin = Study.__new__(Study)
    twin.__setstate__(state)
    return twin._core.result(restrictions_of(fix, exclude), stop_reason, True)[:2]


def _id_of(trial: Trial | int) -> int:
    if isinstance(trial, list):
        raise InputError("expected one trial, found a list; `ask` gives a list, even of one")
    return trial.id if isinstance(trial, Trial) else whole(trial, "a trial's id")


def _is_feasible(function: Callable[..., bool], trial: str) -> bool:
    return bool(function(**json.loads(trial)[0]["variables"]))
