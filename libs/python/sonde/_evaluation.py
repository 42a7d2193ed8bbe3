"""The calling of a user's function for a trial, and the reading of what came of it."""

import functools
import inspect
import json
import os
import signal
import traceback
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from sonde._core import InputError
from sonde._results import Restore
from sonde._values import Scalar, outputs_of, valid_text

# A trial's outputs, the reason why it failed, or None if it stays pending.
Answer: TypeAlias = dict[str, Scalar] | str | None


class Evaluation:
    """A function that takes a trial's variables by name.

    It also gets the other columns of the candidate's row, and a bilevel trial's `level`, as far as it accepts them.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        variables: Sequence[str],
        carried: Sequence[str],
        outputs: Sequence[str],
        restore: Restore,
    ) -> None:
        self.function = function
        self._outputs = outputs
        self._restore = restore
        self._unwanted = unwanted_arguments(function, variables, [*carried, "level"])

    def bind(self, trial: str | dict[str, Any], notes: dict[str, Any] | None = None) -> tuple[int, Callable[[], Any]]:
        """The trial's id, and its call, which needs nothing of sonde's on the machine that makes it.

        The study gives a trial as JSON, and an evaluation of the method go as its variables and notes.
        """
        number = 0
        if isinstance(trial, str):
            (data,) = json.loads(trial)
            number, trial = data["trial"], self._restore(data["variables"])[0]
            notes = {"level": data["level"]} if "level" in data else None
        arguments = trial | notes if notes else trial
        for name in self._unwanted:
            arguments.pop(name, None)
        return number, functools.partial(self.function, **arguments)

    def __call__(self, trial: str | dict[str, Any], notes: dict[str, Any] | None = None) -> Answer:
        return self.answer(self.bind(trial, notes)[1])

    def answer(self, get_value: Callable[[], Any], passes: tuple[type[BaseException], ...] = ()) -> Answer:
        """What comes of calling `get_value`. An exception fails the trial, unless it `passes` or is to end Python."""
        try:
            value = get_value()
        except BaseException as error:
            if isinstance(error, (KeyboardInterrupt, *passes)):
                raise
            if not isinstance(error, Exception) and _comes_from_signal_handler(error):
                raise
            return describe(error)
        try:
            return outputs_of(value, self._outputs)
        except Exception as error:  # noqa: BLE001  The conversion runs code of the returned objects.
            return valid_text(f"the function's result will not do: {error}")


def unwanted_arguments(function: Callable[..., Any], needed: Sequence[str], optional: Sequence[str]) -> list[str]:
    """Those of `optional` that the function does not take. Refuses one whose every call would fail."""
    try:
        parameters = inspect.signature(function, follow_wrapped=False).parameters.values()
    except (TypeError, ValueError):  # Some compiled functions do not state their arguments.
        return [name for name in optional if name not in needed]
    takes = {p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    takes_any = any(p.kind == p.VAR_KEYWORD for p in parameters)
    advice = f"it is called with the variables by name, as f({', '.join(f'{name}=...' for name in needed[:8])})"
    for name in needed:
        if name not in takes and not takes_any:
            raise InputError(f"the function has no argument {name!r}; {advice}")
    for p in parameters:
        is_required = p.default is p.empty and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
        if is_required and (p.name not in takes or p.name not in [*needed, *optional]):
            raise InputError(f"the function needs the argument {p.name!r}, which is not a variable; {advice}")
    return [] if takes_any else [name for name in optional if name not in takes]


def require_defaults(function: Callable[..., Any], conditional: Sequence[str]) -> None:
    """Refuses a function that would fail wherever one of these variables does not exist."""
    try:
        parameters = inspect.signature(function, follow_wrapped=False).parameters
    except (TypeError, ValueError):
        return
    for name in conditional:
        p = parameters.get(name)
        if p and p.default is p.empty and p.kind != p.VAR_KEYWORD:
            raise InputError(
                f"the variable {name!r} is passed only where its condition holds; give the function's argument a "
                f"default, as in {name}=None"
            )


def describe(error: BaseException) -> str:
    """A line that names the exception, and then its traceback from the first frame that is not sonde's."""
    frames = error.__traceback__
    while frames and os.path.dirname(frames.tb_frame.f_code.co_filename) == os.path.dirname(__file__):
        frames = frames.tb_next
    described = traceback.TracebackException(type(error), error, frames)
    summary = f"{type(error).__name__}: {described}".splitlines()[0].removesuffix(": ")
    return valid_text(summary + "\n" + "".join(described.format()).rstrip())


def _comes_from_signal_handler(error: BaseException) -> bool:
    """Tells a SystemExit that is to end the driver, as on SIGTERM, from one with which a simulator gives up."""
    handlers = {getattr(signal.getsignal(number), "__code__", None) for number in signal.valid_signals()}
    return any(frame.f_code in handlers for frame, _ in traceback.walk_tb(error.__traceback__))
