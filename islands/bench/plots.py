"""Convergence plots: how the best cost fell with time, in one panel for each instance."""

import io
import logging
import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from importlib.util import find_spec
from statistics import fmean
from typing import TYPE_CHECKING

from islands.bench.instances import Subject
from islands.bench.records import Record
from islands.bench.summary import Sample
from islands.model.errors import InputError
from islands.model.result import Improvement

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUFFIXES = (".png", ".svg", ".pdf")
MAX_PANELS = 36

_DASHES = ("-", "--", ":")
_COLOURS = 10


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib. Install Islands with its `plots` extra.")


def convergence(samples: Sequence[Sample], suffix: str) -> bytes:
    """Draw the plot, in the file format that `suffix` names."""
    import matplotlib
    from matplotlib.figure import Figure

    panels: defaultdict[Subject, list[Sample]] = defaultdict(list)
    for sample in samples:
        panels[sample.instance].append(sample)
    if len(panels) > MAX_PANELS:
        logging.getLogger(__name__).warning(
            "The plot shows the first %d of %d instances.", MAX_PANELS, len(panels)
        )
    shown = list(panels.values())[:MAX_PANELS]
    settings = list(dict.fromkeys(sample.setting for sample in samples))
    columns = len(shown) if len(shown) <= 3 else math.ceil(math.sqrt(len(shown)))
    rows = math.ceil(len(shown) / columns)

    with matplotlib.rc_context({"text.parse_math": False, "font.size": 9}):
        size = max(6.4, 3.6 * columns), 2.8 * rows + 0.3 * math.ceil(len(settings) / 3) + 0.3
        figure = Figure(figsize=size, layout="constrained")
        for number, panel in enumerate(shown, 1):
            _draw(figure.add_subplot(rows, columns, number), panel, settings)
        lines = {str(line.get_label()): line for axes in figure.axes for line in axes.get_lines()}
        named = [setting for setting in settings if setting in lines]
        figure.legend(
            [lines[name] for name in named],
            named,
            loc="outside lower center",
            ncols=3,
            frameon=False,
        )
        image = io.BytesIO()
        figure.savefig(image, format=suffix.removeprefix("."), dpi=130)
    return image.getvalue()


def mean_curve(runs: Sequence[Record]) -> tuple[list[float], list[float]]:
    """Times, and the runs' mean best cost from each on, once all of them have an answer."""
    histories = [run.history or (Improvement(run.seconds, run.cost or 0),) for run in runs]
    start = max(history[0].seconds for history in histories)
    moments = {point.seconds for history in histories for point in history}
    times = sorted(at for at in moments | {max(run.seconds for run in runs)} if at >= start)

    def best(history: Sequence[Improvement], at: float) -> int:
        return history[bisect_right(history, at, key=lambda point: point.seconds) - 1].cost

    return times, [fmean(best(history, at) for history in histories) for at in times]


def _draw(axes: "Axes", panel: list[Sample], settings: list[str]) -> None:
    for sample in panel:
        runs = [run for run in sample.runs if run.cost is not None]
        rank = settings.index(sample.setting)
        colour, dash = f"C{rank % _COLOURS}", _DASHES[rank // _COLOURS % len(_DASHES)]
        for run in runs:
            axes.step(*_curve(sample, [run]), where="post", color=colour, linewidth=0.6, alpha=0.3)
        if runs:
            axes.step(*_curve(sample, runs), dash, where="post", color=colour, label=sample.setting)
    axes.set(title=panel[0].instance.name, xlabel="seconds", ylabel="best cost")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    if panel[0].reference:
        # The first answer is tens of per cent off, and the last hundredths of one.
        from matplotlib.ticker import FixedLocator

        axes.set_yscale("symlog", linthresh=1)
        gaps = (0.5, 1, 2, 5, 10, 20, 50, 100, 1000)
        axes.yaxis.set_major_locator(FixedLocator([0, *gaps, *(-gap for gap in gaps)]))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set_ylabel("gap to the reference, %")
        axes.axhline(0, color="0.4", linewidth=0.7, zorder=1)
        axes.autoscale_view()
    else:
        axes.ticklabel_format(axis="y", style="plain", useOffset=False)


def _curve(sample: Sample, runs: Sequence[Record]) -> tuple[list[float], list[float]]:
    times, costs = mean_curve(runs)
    return times, [cost if (gap := sample.gap(cost)) is None else gap for cost in costs]
