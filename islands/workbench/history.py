"""The work that is saved as it goes: each version of the job, and the plans that were made."""

import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from islands import InputError
from islands.workbench.folder import Folder, write_safely

FORMAT, VERSION = "islands-workbench", 1
MOST_VERSIONS, MOST_PLANS = 50, 30


@dataclass(frozen=True)
class Version:
    """A job, and the number of the last `plan` made for it. Files are named from the folder.

    Edits are in the job alone. What they make of the plan is worked out when it is shown.
    """

    label: str = ""
    map: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    plan: int | None = None

    def adds_to(self, other: "Version") -> bool:
        """Whether it has all the options and the edits of the `other`."""
        lists = ((other.listed(name), self.listed(name)) for name in other.options)
        return all(theirs == own[: len(theirs)] for theirs, own in lists)

    def with_options(self, label: str, **changes: Any) -> Self:
        """An option that is empty is taken out."""
        return replace(self, label=label, options=without_blanks(self.options | changes))

    def listed(self, option: str) -> list[Any]:
        value = self.options.get(option, [])
        if option == "pin" and isinstance(value, dict):
            pairs = ((name, one) for name, each in value.items() for one in _as_list(each))
            return [f"{name}={one}" for name, one in pairs]
        return _as_list(value)


@dataclass(frozen=True)
class KeptPlan:
    """A plan that can be compared, and gone back to.

    Attributes:
        number: That of its files. Plans that were dropped in, and today's routes, have one too.
        report: What there is to tell of the run that made it.
        against: The number and the title of the plan that it went on from.
        ordinal: Which of the planner's own plans it is.
    """

    number: int
    name: str
    version: Version
    report: list[str] = field(default_factory=list)
    against: tuple[int, str] | None = None
    ordinal: int = 0


class History:
    """Each change is on disk before it is in force."""

    def __init__(self, folder: Folder) -> None:
        self._folder, self._path = folder, folder.inside(folder.store / "workbench.json")
        self._versions, self._at = [Version()], 0
        self.plans: list[KeptPlan] = []
        self.saved_jobs: list[str] = []
        """The job files that we wrote, and so may write again."""
        self.opened: list[object] = []
        """The file that the command last named, and when that was saved."""
        if self._path.exists():
            self._load()

    @property
    def current(self) -> Version:
        return self._versions[self._at]

    @property
    def undo(self) -> str | None:
        """The label of what can be undone."""
        return self.current.label if self._at else None

    @property
    def redo(self) -> str | None:
        return self._versions[self._at + 1].label if self._at + 1 < len(self._versions) else None

    def push(self, version: Version, plan: KeptPlan | None = None) -> None:
        versions = [*self._versions[: self._at + 1], version][-MOST_VERSIONS:]
        plans = [*self.plans, plan][-MOST_PLANS:] if plan else self.plans
        self._commit(versions, len(versions) - 1, plans)
        if plan:
            self._sweep()

    def step(self, steps: int) -> None:
        at = min(max(self._at + steps, 0), len(self._versions) - 1)
        self._commit(self._versions, at, self.plans)

    def note_job(self, name: str) -> None:
        self.saved_jobs = list(dict.fromkeys([*self.saved_jobs, name]))
        self.step(0)

    def note_opened(self, file: list[object]) -> None:
        self.opened = file
        self.step(0)

    def plan(self, number: int | None) -> KeptPlan | None:
        return next((plan for plan in self.plans if plan.number == number), None)

    def new_number(self) -> int:
        return 1 + max(self._numbers_in_use(), default=0)

    def file(self, number: int, kind: str = "plan") -> Path:
        """A plan's JSON answer, or its "scene"."""
        return self._folder.inside(self._folder.store / "plans" / f"{int(number)}.{kind}.json")

    def _numbers_in_use(self) -> set[int]:
        numbers = {version.plan or 0 for version in self._versions}
        for plan in self.plans:
            numbers |= {plan.number, plan.version.plan or 0, plan.against[0] if plan.against else 0}
        return numbers

    def _sweep(self) -> None:
        in_use = set(map(str, self._numbers_in_use()))
        for file in self.file(0).parent.glob("*.*.json"):
            if file.name.partition(".")[0] not in in_use:
                file.unlink()

    def _commit(self, versions: list[Version], at: int, plans: list[KeptPlan]) -> None:
        document = {"format": FORMAT, "version": VERSION, "at": at}
        document |= {"saved_jobs": self.saved_jobs, "opened": self.opened}
        document |= {"versions": list(map(vars, versions)), "plans": list(map(asdict, plans))}
        write_safely(self._path, json.dumps(document))
        self._versions, self._at, self.plans = versions, at, plans

    def _load(self) -> None:
        try:
            document = json.loads(self._path.read_bytes())
            if document["format"] == FORMAT and document["version"] > VERSION:
                raise InputError(f"{self._path} was saved by a later Islands. Upgrade Islands.")
            self._versions = [Version(**fields) for fields in document["versions"]]
            self._at = range(len(self._versions))[document["at"]]
            self.saved_jobs, self.opened = list(document["saved_jobs"]), document["opened"]
            for fields in document["plans"]:
                self.plans.append(KeptPlan(**fields | {"version": Version(**fields["version"])}))
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, RecursionError):
            raise InputError(f"{self._path} is damaged. Move it away to begin anew.") from None


def without_blanks(values: dict[str, Any]) -> dict[str, Any]:
    blanks: tuple[object, ...] = (None, "", [], {})
    return {
        key: value for key, value in values.items() if value is not False and value not in blanks
    }


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list) else [value]
