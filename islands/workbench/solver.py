"""A solve in a process of its own, which ends when the server does."""

import math
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import islands
from islands import Instance, IslandsError, NoPlanError, Progress, Result, StreetMap, StreetPlan

THE_PLAN_BEFORE, TODAYS_ROUTES = "the plan before", "today's routes"
"""What reports call the plan that a search went on from."""

TODAYS_SHARE = 0.25
"""Of the time, for the best order of today's routes, if they are to be redrawn."""


@dataclass(frozen=True)
class Order:
    """The plan goes to `answer`, and today's routes to `today` if they are to be redrawn."""

    map: Path
    options: dict[str, Any]
    settings: dict[str, Any]
    address: str | None
    answer: Path
    today: Path
    earlier: Path | None = None
    may_change: bool = False


@dataclass(frozen=True)
class Outcome:
    """Without an `error` there is a plan, and its `report`."""

    error: str | None = None
    report: tuple[str, ...] = ()
    has_today: bool = False


class Solver:
    """`progress` is the last word of the search. `on_end` is called once, in a thread."""

    def __init__(self, order: Order, on_end: Callable[[Outcome], None]) -> None:
        self.progress: dict[str, Any] = {"stage": "reading the map"}
        context = multiprocessing.get_context("spawn")
        self._line, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(order, theirs), daemon=True)
        self._process.start()
        theirs.close()
        threading.Thread(target=self._listen, args=(on_end,), daemon=True).start()

    def stop(self) -> None:
        """Have it end with the best plan so far."""
        with suppress(OSError):
            self._line.send("stop")

    def kill(self) -> None:
        self._process.kill()

    def _listen(self, on_end: Callable[[Outcome], None]) -> None:
        outcome = Outcome("the search ended without a word. The machine may be short of memory.")
        with suppress(EOFError, OSError):
            while not isinstance(word := self._line.recv(), Outcome):
                self.progress = word
            outcome = word
        self.kill()
        self._process.join()
        self.progress = self.progress | {"stage": "saving"}
        on_end(outcome)


def _work(order: Order, line: Connection) -> None:
    stopped = threading.Event()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while line.recv():
                stopped.set()
        os._exit(0)  # The server is gone. A Ray of our own sees that we are, and ends too.

    threading.Thread(target=listen, daemon=True).start()
    with suppress(KeyboardInterrupt):
        try:
            line.send(_Search(order, line.send, stopped).outcome())
        except (IslandsError, OSError) as error:
            line.send(Outcome(str(error)))


class _Search:
    def __init__(self, order: Order, tell: Callable[[Any], None], stopped: threading.Event) -> None:
        self._order, self._tell, self._stopped = order, tell, stopped
        self._town: StreetMap = islands.read_streets(order.map, **order.options)

    def outcome(self) -> Outcome:
        order, town = self._order, self._town
        against: StreetPlan | None = None
        start: dict[str, Any] = {}
        is_redrawn = not order.earlier and bool(order.options.get("redraw"))
        if order.earlier:
            against = replace(islands.read_plan(order.earlier), title=THE_PLAN_BEFORE)
            start = {"draft": town.match(against), "may_change": order.may_change}
        elif is_redrawn and town.today:
            today = self._solve(town.today, TODAYS_SHARE, "ordering today's routes", bound=False)
            islands.write(order.today, town, today)
            against = town.plan_of(today.solution, TODAYS_ROUTES)
            start = {"draft": today.solution, "may_change": True}
        result = self._solve(town.instance, 1 - TODAYS_SHARE if is_redrawn else 1, "", **start)
        islands.write(order.answer, town, result, against=against)
        return Outcome(report=tuple(self._report(result, against)), has_today=is_redrawn)

    def _solve(self, instance: Instance, share: float, stage: str, **more: Any) -> Result:
        settings = dict(self._order.settings)
        if "time_limit" in settings:
            settings["time_limit"] *= share

        self._compile(instance, is_steady="draft" in more and not more["may_change"])

        def follow(progress: Progress) -> None:
            self._tell(self._in_words(progress) | {"stage": stage or progress.stage})
            if self._stopped.is_set():
                raise KeyboardInterrupt

        try:
            address = self._order.address
            return islands.solve(instance, address=address, progress=follow, **settings, **more)
        except NoPlanError as error:
            if error.nearest is None:
                raise
            return error.nearest

    def _compile(self, instance: Instance, *, is_steady: bool) -> None:
        """Off the clock, by solving a problem of one street that has the same rules."""

        def follow(progress: Progress) -> None:
            if progress.seconds > 1:
                self._tell({"stage": "compiling"})
            if self._stopped.is_set():
                raise KeyboardInterrupt

        has_day = instance.dump_sites or instance.balance or instance.kinds[0].shift
        alike = Instance.from_edges(
            [(0, 1, 1, 1)],
            depot=0,
            other_depots=[1] * instance.has_dispatch,
            shift=9 if has_day else None,
            compactness=int(bool(instance.strictness or instance.allotted or is_steady)),
        )
        islands.solve(alike, workers=1, iterations=1, bound=False, progress=follow)

    def _in_words(self, progress: Progress) -> dict[str, Any]:
        def cost(amount: int | None) -> str:
            return "" if amount is None else self._town.format_cost(amount)

        return {
            "fraction": progress.fraction,
            "seconds_left": progress.seconds_left,
            "best": cost(progress.best),
            "bound": cost(progress.bound),
            "assignment": progress.assignment,
            "islands": [
                [cost(one.best), f"{one.iterations:,}", one.host] for one in progress.islands
            ],
        }

    def _report(self, result: Result, against: StreetPlan | None) -> Iterator[str]:
        if result.gap == 0:
            yield "No plan can be cheaper."
        elif result.gap and result.bound:
            cost, bound = map(self._town.format_cost, (result.cost, result.bound))
            yield (
                f"It costs {cost} with its turns, and no plan can cost less than {bound}. So it is "
                f"within {math.ceil(1000 * result.gap) / 10:g}% of the cheapest, tidy or not."
            )
        yield from (f"Warning: {warning}" for warning in result.warnings)
        if against:
            yield from str(self._town.compare(against, result.solution)).split("\n")
