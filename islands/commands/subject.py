"""What a command's FILE holds, a benchmark instance or a map, with the options applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from islands import streets
from islands.commands.benchmark_options import changes, whole
from islands.formats.answers import read_solution
from islands.formats.instances import read
from islands.model.errors import InputError, InstanceError, SolutionError
from islands.model.instance import Instance
from islands.model.solution import Solution
from islands.model.verify import verify
from islands.streets import StreetMap
from islands.streets.differences import differences
from islands.streets.driving.priorities import Standing
from islands.streets.merging import merged
from islands.streets.replanning.plan import read_plan


@dataclass(frozen=True)
class Subject:
    instance: Instance
    street_map: StreetMap | None = None

    @property
    def source(self) -> Instance | StreetMap:
        return self.street_map or self.instance

    @property
    def inputs(self) -> Sequence[Path]:
        """The files that a map was read from, which no output may replace."""
        return self.street_map.inputs if self.street_map else ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.street_map.warnings if self.street_map else ()

    @property
    def is_redrawn(self) -> bool:
        """Whether new routes are to be measured against today's."""
        return bool(self.street_map and self.street_map.options.get("redraw"))

    def read_answer(self, path: Path, *, explains: bool = True) -> Solution:
        """Read and verify it. If the map is why it is not valid, the error says how they differ."""
        reasons: list[str] = []
        try:
            answer = read_solution(path, self.instance)
            reasons += [str(standing) for standing in self._missed(answer)]
            verify(self.instance, answer)
        except SolutionError as fault:
            if self.street_map and explains:
                reasons += differences(self.street_map, path)
            raise SolutionError("\n  ".join([f"{fault}.", *reasons])) from None
        return answer

    def lateness(self, solution: Solution) -> list[str]:
        """For each priority of a map that is missed: by how much, and what would help."""
        return [standing.advice(len(solution.routes)) for standing in self._missed(solution)]

    def _missed(self, solution: Solution) -> list[Standing]:
        standings = self.street_map.standings(solution) if self.street_map else []
        return [standing for standing in standings if standing.missed_by]

    def format_cost(self, cost: int) -> str:
        return self.street_map.format_cost(cost) if self.street_map else str(cost)

    def parse_cost(self, text: str) -> int:
        return self.street_map.parse_cost(text) if self.street_map else whole("--target", text)


def typed(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that have a value. One depot is no list."""
    given = {name: value for name, value in options.items() if value not in (None, (), False)}
    if isinstance(depots := given.get("depot"), tuple) and len(depots) == 1:
        given["depot"] = depots[0]
    return given


def with_locks(locks: Sequence[Any], earlier: Path) -> list[Any]:
    """`locks` as tables. Those that are only names are routes of the `earlier` plan."""
    plan = None if all(isinstance(one, dict) for one in locks) else read_plan(earlier)
    return [plan.lock(one) if plan and not isinstance(one, dict) else one for one in locks]


def read_subject(file: str, options: Mapping[str, Any], answer: Path | None = None) -> Subject:
    """Read `file`. A map also takes the options that were saved with `answer`."""
    given = typed(options)
    if file != "-" and streets.is_street_file(file):
        saved = streets.saved_options(answer, Path(file)) if answer else {}
        if answer and "lock" in given:
            given["lock"] = with_locks(given["lock"], answer)
        street_map = streets.read_streets(file, **merged(saved, given))
        return Subject(street_map.instance, street_map)
    instance = read(file)
    try:
        return Subject(replace(instance, **changes(instance, given)) if given else instance)
    except InstanceError as error:
        raise InputError(f"{file}: {error}") from None
