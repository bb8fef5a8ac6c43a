"""What a bench shows: its tables, and the files that they and its plot can be saved as."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from islands.bench import plots
from islands.bench.comparison import CONFIDENCE, compare
from islands.bench.records import Record
from islands.bench.summary import Sample, by_set
from islands.bench.tables import Column, Table
from islands.formats.files import check_writable, write_atomically
from islands.model.errors import InputError

_TABLE_SUFFIXES = (".csv", ".md")
_COUNT, _MEAN, _GAP = "d", ".1f", "+.3f"


def check_output(path: Path) -> None:
    """Raise `InputError` now for a file that could not be written once the runs are over."""
    if path.suffix.lower() in plots.SUFFIXES:
        plots.require_matplotlib()
    elif path.suffix.lower() not in _TABLE_SUFFIXES:
        known = ", ".join((*_TABLE_SUFFIXES, *plots.SUFFIXES))
        raise InputError(f"{path}: the extension picks the format, and must be one of {known}.")
    check_writable(path)


@dataclass(frozen=True)
class Report:
    """With no `comparisons` named, two settings are compared with each other."""

    samples: Sequence[Sample]
    comparisons: Sequence[tuple[str, str]] = ()

    @property
    def settings(self) -> list[str]:
        return list(dict.fromkeys(sample.setting for sample in self.samples))

    def tables(self) -> list[Table]:
        tables = [self._instances(), self._sets(), self._comparisons(), self._conditions()]
        return [table for table in tables if table.rows]

    def write(self, path: Path) -> None:
        suffix = path.suffix.lower()
        if suffix == ".csv":
            write_atomically(path, self._instances().as_csv())
        elif suffix == ".md":
            write_atomically(path, "\n".join(table.as_markdown() for table in self.tables()))
        else:
            write_atomically(path, plots.convergence(self.samples, suffix))

    def _instances(self) -> Table:
        columns = [
            *map(Column, ("set", "instance", "setting")),
            Column("runs", _COUNT),
            Column("failed", _COUNT),
            Column("best", _COUNT),
            Column("mean", _MEAN),
            Column("sd", _MEAN),
            Column("reference", _COUNT),
            Column("best gap %", _GAP),
            Column("mean gap %", _GAP),
            Column("seconds to best", _MEAN),
            Column("paper best", _COUNT),
            Column("paper mean", _MEAN),
            Column("reference is"),
            Column("bound", _COUNT),
            Column("proven gap %", _GAP),
            Column("published bound", _COUNT),
        ]
        rows = [
            (
                sample.instance.set,
                sample.instance.name,
                sample.setting,
                len(sample.runs),
                sample.failures or None,
                sample.best,
                sample.mean,
                sample.deviation,
                sample.reference,
                sample.gap(sample.best),
                sample.gap(sample.mean),
                sample.seconds_to_best,
                *(sample.paper or (None, None)),
                sample.reference_kind,
                sample.bound,
                sample.proven_gap,
                sample.published_bound if sample.bound else None,
            )
            for sample in self.samples
        ]
        return Table("Instances", columns, rows, keys=3)

    def _sets(self) -> Table:
        columns = [
            *map(Column, ("set", "setting")),
            Column("instances", _COUNT),
            Column("with reference", _COUNT),
            Column("best gap %", _GAP),
            Column("mean gap %", _GAP),
            Column("at reference", _COUNT),
            Column("below reference", _COUNT),
            Column("paper gap %", _GAP),
            Column("proven gap %", _GAP),
            Column("proved optimal", _COUNT),
        ]
        return Table("Sets", columns, by_set(self.samples), keys=2)

    def _comparisons(self) -> Table:
        pairs = self.comparisons
        if not pairs and len(self.settings) == 2:
            pairs = [(self.settings[0], self.settings[1])]
        columns = [
            *map(Column, ("set", "baseline", "rival", "rival won/tied/lost")),
            Column("cost change %", _GAP),
            Column(f"{CONFIDENCE:.0%} interval"),
            Column("better"),
        ]
        rows = [
            (
                comparison.set,
                comparison.baseline,
                comparison.rival,
                f"{comparison.wins}/{comparison.ties}/{comparison.losses}",
                comparison.difference,
                comparison.interval
                and " to ".join(format(end, _GAP) for end in comparison.interval),
                comparison.winner or "not shown",
            )
            for pair in pairs
            for comparison in compare(self.samples, *pair)
        ]
        return Table("Paired comparison", columns, rows, keys=3)

    def _conditions(self) -> Table:
        columns = [
            Column("setting"),
            Column("workers", _COUNT),
            Column("time limit", "g"),
            Column("iterations", _COUNT),
            *map(Column, ("stops at", "version", "hardware")),
        ]
        return Table("Conditions", columns, list(self._condition_rows()))

    def _condition_rows(self) -> Iterator[Sequence[object]]:
        for setting in self.settings:
            samples = (sample for sample in self.samples if sample.setting == setting)
            runs = [run for sample in samples for run in sample.runs]
            given = runs[0].conditions
            yield (
                *(setting, given.workers, given.time_limit, given.iterations),
                "reference" if given.stop_at_reference else None,
                *(given.islands_version, _hardware(runs)),
            )


def _hardware(runs: Iterable[Record]) -> str | None:
    machines = (", ".join(f"{key} {value}" for key, value in run.hardware.items()) for run in runs)
    return "; ".join(filter(None, dict.fromkeys(machines))) or None
