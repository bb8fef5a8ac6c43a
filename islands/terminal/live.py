"""A run's progress on standard error: a live table on a terminal, a few lines in a pipe."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from islands.formats.gap import percentage
from islands.formats.text import counted, printable
from islands.model.instance import Instance
from islands.model.result import Progress

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

PLAIN_LINES = 5
"""The most lines of progress that a run writes to a pipe, the heading among them."""


class View:
    """Shows warnings, and nothing else."""

    def update(self, progress: Progress) -> None:
        pass

    def warn(self, text: str) -> None:
        _say(f"Warning: {printable(text)}")


class PlainView(View):
    def __init__(self, instance: Instance, format_cost: Callable[[int], str]) -> None:
        self._instance = instance
        self._format_cost = format_cost
        self._lines = 0

    def update(self, progress: Progress) -> None:
        if not self._lines:
            tasks, islands = len(self._instance.tasks), len(progress.islands)
            _say(f"{self._instance.name}: {counted(tasks, 'task')}, {counted(islands, 'island')}")
            self._lines = 1
        elif self._lines < PLAIN_LINES and progress.fraction * PLAIN_LINES >= self._lines:
            best = _cost(progress.best, self._format_cost)
            bound = _bound(progress, self._format_cost)
            _say(f"{progress.seconds:6.1f} s  {_heading(self._instance)} {best}{bound}")
            self._lines = int(progress.fraction * PLAIN_LINES) + 1


class LiveView(View):
    def __init__(self, live: "Live", instance: Instance, format_cost: Callable[[int], str]) -> None:
        self._live = live
        self._instance = instance
        self._format_cost = format_cost

    def update(self, progress: Progress) -> None:
        self._live.update(self._render(progress), refresh=True)

    def warn(self, text: str) -> None:
        self._live.console.print(
            f"Warning: {printable(text)}", style="yellow", markup=False, highlight=False
        )

    def _render(self, progress: Progress) -> "RenderableType":
        from rich.console import Group
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        title = Text.assemble(
            (self._instance.name, "bold"),
            f"  {len(self._instance.tasks):,} tasks  {_heading(self._instance)} ",
            (_cost(progress.best, self._format_cost), "bold green"),
            _bound(progress, self._format_cost),
            (f"  {progress.stage}", "dim"),
        )
        left = progress.seconds_left
        clock = Table.grid(padding=(0, 2))
        clock.add_row(
            ProgressBar(1.0, progress.fraction, width=40),
            f"{progress.fraction:.0%}" if left is None else f"{left:.0f} s left",
        )
        table = Table(box=None, header_style="dim", pad_edge=False)
        best = _heading(self._instance)
        for heading in ("island", best, "temperature", "steps/s", "immigrants", "restarts"):
            table.add_column(heading, justify="right")
        room = max(1, self._live.console.height - 6)
        for number, island in enumerate(progress.islands[:room], 1):
            if not island.iterations:
                table.add_row(str(number), "waiting", style="dim")
                continue
            table.add_row(
                str(number),
                _cost(island.best, self._format_cost),
                f"{island.temperature:,.2f}",
                f"{island.steps_per_second:,.0f}",
                str(island.immigrants),
                str(island.restarts),
                style="green" if island.best == progress.best else None,
            )
        hidden = len(progress.islands) - room
        return Group(title, clock, table, *([f"and {hidden} more"] if hidden > 0 else []))


@contextmanager
def progress_view(
    instance: Instance, format_cost: Callable[[int], str], quiet: bool
) -> Iterator[View]:
    if quiet or not sys.stderr.isatty():
        yield View() if quiet else PlainView(instance, format_cost)
        return
    from rich.console import Console
    from rich.live import Live

    console = Console(stderr=True)
    with Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False) as live:
        yield LiveView(live, instance, format_cost)


def _heading(instance: Instance) -> str:
    """A more even or more compact plan may be dearer, so its cost is no "best"."""
    return "cost" if instance.balance or instance.strictness else "best"


def _cost(cost: int | None, format_cost: Callable[[int], str]) -> str:
    return "none yet" if cost is None else format_cost(cost)


def _bound(progress: Progress, format_cost: Callable[[int], str]) -> str:
    if not progress.bound:
        return ""
    gap = f"  gap {percentage(progress.best, progress.bound)}" if progress.best else ""
    return f"  bound {format_cost(progress.bound)}{gap}"


def _say(line: str) -> None:
    with suppress(OSError):  # A log on a full disk is no reason to stop searching.
        print(line, file=sys.stderr, flush=True)
