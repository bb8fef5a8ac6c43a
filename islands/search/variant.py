"""Which of the compiled searches a problem needs. Each holds only the rules that it may meet."""

from pathlib import Path
from typing import Any, NamedTuple, Self

from islands.model.instance import Instance
from islands.search.cache import cache_dir
from islands.search.problem import UNLIMITED, Problem


class Variant(NamedTuple):
    """A `step`, and whether plans are `compact`, have a `fleet`, and know of a working `day`.

    A day is dump sites, shifts and balance. Only the plain search of benchmarks is made without it,
    since each further variant is more to compile.
    """

    step: str
    compact: bool = False
    fleet: bool = False
    day: bool = True

    @classmethod
    def of(cls, step: str, subject: Instance | Problem) -> Self:
        if isinstance(subject, Problem):
            compact, fleet, has_shift = subject.shape, subject.fleet, subject.shift < UNLIMITED
        else:
            compact, fleet = subject.strictness or subject.allotted, subject.has_dispatch
            has_shift = subject.kinds[0].shift is not None
        has_rules = any([compact, fleet, has_shift, subject.dump_sites, subject.balance])
        return cls(step, bool(compact), bool(fleet), day=has_rules or step != "ruin")

    @property
    def marker(self) -> Path:
        """The file that exists once its kernels are in the cache."""
        parts = (name for name in self._fields[1:] if getattr(self, name))
        return cache_dir() / f"{'-'.join([self.step, *parts])}.compiled"

    def narrowed(self, problem: Problem) -> Problem:
        """`problem` as its kernels take it: what is None is not compiled."""
        absent: dict[str, Any] = {"dump_sites": None, "shift": None, "balance": None}
        return problem if self.day else problem._replace(**absent)


AHEAD_OF_TIME = (
    Variant("ruin", compact=True, fleet=True),
    Variant("ruin", fleet=True),
    Variant("ruin", compact=True),
    Variant("ruin"),
    Variant("ruin", day=False),
    Variant("paper"),
)
"""Those that `islands compile` makes, the slowest first."""
