"""A sonde study in memory that follows an Optuna study."""

import json
from collections.abc import Mapping
from typing import Any

from sonde import _core
from sonde._log import logger

# A trial as `sonde export --json` has it, with its "state", "variables" and "outputs".
Row = dict[str, Any]


class Mirror:
    """Holds nothing but what it is told at each call, and the fits that make the next suggestion quick."""

    def __init__(self, problem: str) -> None:
        self._problem = problem
        self._start_afresh()

    def _start_afresh(self) -> None:
        # The remarks name the mirror's own variables and trials, which would only puzzle Optuna's user.
        self._study = _core.Study(lambda remark: logger.debug("%s", remark), None, None)
        self._study.open(_core.Problem(self._problem, {}), None, None)
        self._last_id = 0
        # By the number of Optuna's trial, the id and the content of ours.
        self._trials: dict[int, tuple[int, Row]] = {}

    def follow(self, rows: Mapping[int, Row]) -> None:
        """Makes its trials these, which are by Optuna's numbers."""
        if any(row["state"] != "pending" and rows.get(number) != row for number, (_, row) in self._trials.items()):
            self._start_afresh()
        for number, (trial, row) in list(self._trials.items()):
            if number not in rows or rows[number]["variables"] != row["variables"]:
                self._study.cancel([trial], False)
                del self._trials[number]
        news = []
        for number, row in rows.items():
            trial, known = self._trials.get(number, (self._last_id + 1, {}))
            if row != known:
                self._last_id = max(self._last_id, trial)
                self._trials[number] = (trial, row)
                news.append({"trial": trial, **row})
        if news:
            self._study.tell_content("Optuna's trials", json.dumps(news), False)

    def ask(self, number: int, fix: Mapping[str, Any]) -> dict[str, Any] | None:
        """The variables for Optuna's trial of this number. None if every point has been tried."""
        for trial in json.loads(self._study.ask(1, _core.Restrictions(fix, []))):
            self._last_id = trial["trial"]
            self._trials[number] = (trial["trial"], {"state": "pending", "variables": trial["variables"]})
            return dict(trial["variables"])
        return None
