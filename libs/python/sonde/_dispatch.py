"""Runs whose evaluations go to an executor, such as a pool of processes, a Dask cluster or submitit."""

import concurrent.futures
import contextlib
import inspect
import os
import pickle
import queue
import signal
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from types import FrameType
from typing import Any, Protocol

from sonde._core import InputError, StopFlag
from sonde._evaluation import Answer, Evaluation
from sonde._log import logger
from sonde._values import Scalar

# These say nothing about the trial that meets them: the executor itself has gone.
_EXECUTOR_ERRORS = (concurrent.futures.BrokenExecutor, concurrent.futures.CancelledError)
_SHORTEST_POLL_SECONDS = 0.002
_LONGEST_POLL_SECONDS = 0.1


class Job(Protocol):
    def done(self) -> bool: ...
    def result(self) -> Any: ...


class Executor(Protocol):
    def submit(self, function: Callable[[], Any], /) -> Job: ...


def check_executor(executor: Any, function: Callable[..., Any]) -> None:
    if not callable(getattr(executor, "submit", None)):
        raise InputError(f"an executor needs a method `submit`, which {type(executor).__name__} lacks")
    if type(executor).__name__ != "ProcessPoolExecutor":
        return
    try:
        pickle.dumps(function)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"a pool of processes needs a function that is defined at the top of a module: {error}"
        ) from error


def slots_of(executor: Any) -> int:
    """How many evaluations the executor can make at once, as far as it tells."""
    slots = sum(executor.nthreads().values()) if hasattr(executor, "nthreads") else getattr(executor, "_max_workers", 0)
    if not slots:
        logger.warning("the executor does not say how many workers it has, so one is used; give `jobs` for more")
    return slots or 1


@dataclass
class _Slot:
    """An evaluation that one of the study's threads waits for."""

    trial: int
    call: Callable[[], Any]
    job: Any = None
    answer: Answer = None
    is_answered: threading.Event = field(default_factory=threading.Event)


class Dispatcher:
    """Lets a study run on other threads, while the calling thread serves it.

    That thread alone touches the executor, and it waits only in Python, where Ctrl-C reaches it. Without an evaluation
    and an executor it only waits, as for a problem's command. `tell_late` gets the result of a job that could not be
    cancelled and has finished after the run.
    """

    def __init__(
        self, evaluation: Evaluation | None, executor: Any, tell_late: Callable[[int, dict[str, Scalar]], None]
    ) -> None:
        self._evaluation = evaluation
        self._executor = executor
        self._tell_late = tell_late
        # Dask would answer a replicate from its cache.
        self._submit_options = {"pure": False} if executor and _takes(executor.submit, "pure") else {}
        self._lock = threading.Lock()
        self._slots: list[_Slot] = []
        self._is_closed = False
        self._news: queue.SimpleQueue[object] = queue.SimpleQueue()

    def evaluate(self, trial: str | dict[str, Any], notes: dict[str, Any] | None = None) -> Answer:
        """For the study's threads."""
        assert self._evaluation
        slot = _Slot(*self._evaluation.bind(trial, notes))
        with self._lock:
            if self._is_closed:
                return None
            self._slots.append(slot)
        self._news.put(slot)
        slot.is_answered.wait()
        return slot.answer

    def serve(self, run: Callable[[], str], stop: StopFlag) -> str:
        """Calls `run` on a new thread, and gives its result. Any exception here ends that run first."""
        with concurrent.futures.ThreadPoolExecutor(1, "sonde-run") as thread:
            try:
                running = thread.submit(run)
                running.add_done_callback(self._news.put)
                pause = _SHORTEST_POLL_SECONDS
                while not running.done():
                    pause = _SHORTEST_POLL_SECONDS if self._attend() else min(1.5 * pause, _LONGEST_POLL_SECONDS)
                    with contextlib.suppress(queue.Empty):
                        self._news.get(timeout=pause)
            except _EXECUTOR_ERRORS:
                logger.warning(
                    "the executor has broken down or closed; finished trials are kept, and running again with a new "
                    "one takes up the pending ones. If one of those keeps killing its worker, `Study.fail` it"
                )
                raise
            finally:
                stop.set()
                self._close()
        return running.result()

    def _attend(self) -> bool:
        """Submits the new evaluations and answers the finished ones. False if there were none."""
        assert self._evaluation or not self._slots
        has_news = False
        for slot in list(self._slots):
            if slot.job is None:
                with _ctrl_c_held():
                    slot.job = self._executor.submit(slot.call, **self._submit_options)
                if hasattr(slot.job, "add_done_callback"):
                    slot.job.add_done_callback(self._news.put)
                has_news = True
            elif slot.job.done():
                self._release(slot, self._answer(slot.job))
                has_news = True
        return has_news

    def _answer(self, job: Any) -> Answer:
        assert self._evaluation
        return self._evaluation.answer(job.result, passes=_EXECUTOR_ERRORS)

    def _release(self, slot: _Slot, answer: Answer) -> None:
        slot.answer = answer
        slot.is_answered.set()
        with self._lock:
            self._slots.remove(slot)

    def _close(self) -> None:
        """Keeps every result that has arrived, and leaves the other trials pending."""
        with self._lock:
            self._is_closed = True
        try:
            for slot in self._slots:
                # The executor may be in any state now, and Ctrl-C may have reached its workers too.
                with contextlib.suppress(Exception, KeyboardInterrupt):
                    if slot.job is not None and not slot.is_answered.is_set():
                        self._settle(slot)
        finally:
            for slot in self._slots:
                slot.is_answered.set()

    def _settle(self, slot: _Slot) -> None:
        if slot.job.done():
            # A failure at this moment may well be the interruption's doing.
            slot.answer = answer if isinstance(answer := self._answer(slot.job), dict) else None
            return
        if hasattr(slot.job, "cancel"):
            slot.job.cancel()
        if hasattr(slot.job, "add_done_callback") and slot.trial != 0:
            slot.job.add_done_callback(lambda job: self._keep_late(slot.trial, job))

    def _keep_late(self, trial: int, job: Any) -> None:
        with contextlib.suppress(KeyboardInterrupt, *_EXECUTOR_ERRORS):
            if isinstance(answer := self._answer(job), dict):
                self._tell_late(trial, answer)


@contextlib.contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Delays one Ctrl-C to the end of the block, so that no job is started and then forgotten. A second gets through."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    driver = os.getpid()
    held: list[int] = []

    def hold(number: int, frame: FrameType | None) -> None:
        # A worker that is forked in the block inherits this handler.
        if held or os.getpid() != driver:
            handler(number, frame)
        held.append(number)

    signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held:
            handler(signal.SIGINT, None)


def _takes(function: Callable[..., Any], argument: str) -> bool:
    try:
        return argument in inspect.signature(function).parameters
    except (TypeError, ValueError):
        return False
