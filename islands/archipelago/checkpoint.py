"""The whole search in a file: versioned JSON with a checksum, and no pickle."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

import numpy as np

from islands.archipelago.ledger import IslandRecord, Ledger
from islands.formats.files import write_atomically
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.result import Improvement
from islands.model.vehicle import Vehicle
from islands.search.orders import UNRANKED, Answer, Individual, Rank, State
from islands.search.tour import Tour, bare, closings, route_bases

FORMAT, VERSION = "islands-checkpoint", 1


def fingerprint(instance: Instance) -> str:
    """A digest of all that makes the problem, which its name does not.

    What release 0.1.0 did not have counts only where it is given, so that its digests still match.
    """
    edges = [(e.u, e.v, e.cost, e.demand, e.service, e.one_way, e.is_task) for e in instance.edges]
    stops = [instance.depot, instance.dump_sites, instance.dump_cost]
    rules = [instance.capacity, instance.shift, instance.vehicles, instance.balance]
    later = {
        "end": instance.end,
        "zones": sorted(instance.zones.items()),
        "compactness": instance.strictness or None,
        "other_depots": list(instance.other_depots),
        "fleet": list(map(_kind_fields, instance.fleet)),
        "refills": instance.refills or None,
        "pins": sorted(instance.pins.items()),
        "districts": sorted(instance.districts.items()),
        "locked": [
            (one.name, one.vehicle, list(map(astuple, one.services))) for one in instance.locked
        ],
        "edges": [
            (index, *rare)
            for index, edge in enumerate(instance.edges)
            if (rare := (edge.reverse_cost, edge.deadline, edge.at_junction)) != (None, None, False)
        ],
    }
    given = [[name, value] for name, value in later.items() if value not in (None, [])]
    return _digest([edges, stops, rules, sorted(instance.turns.items()), *given])


def _kind_fields(kind: Vehicle) -> list[object]:
    values = vars(kind).values()
    return [sorted(value.items()) if isinstance(value, Mapping) else value for value in values]


def _earlier_forms(instance: Instance) -> Iterator[Instance]:
    """As the same command posed it before there was compactness, and before the new prices."""
    if instance.compactness == "auto":
        instance = replace(instance, compactness=0)
        yield instance
    yield instance.at_old_prices


class Checkpoint:
    """The file at `path`. If an earlier release saved it, `load` sets `instance` as that had it."""

    def __init__(self, path: Path, instance: Instance) -> None:
        self.path = path
        self.instance = instance

    @property
    def instance(self) -> Instance:
        return self._instance

    @instance.setter
    def instance(self, instance: Instance) -> None:
        self._instance, self._fingerprint = instance, fingerprint(instance)

    def save(self, ledger: Ledger, seconds: float) -> None:
        """Replace the file atomically, or raise OSError and leave it as it was."""
        search = {
            "seconds": seconds,
            "steps": ledger.steps,
            "divisions": ledger.divisions,
            "warm": ledger.warm,
            "common": ledger.common,
            "best": ledger.best and {"rank": _numbers(ledger.best.rank), "tour": ledger.best.tour},
            "history": ledger.history,
            "islands": [_island_fields(record) for record in ledger.islands],
        }
        document = {
            "format": FORMAT,
            "version": VERSION,
            "instance": self._instance.name,
            "fingerprint": self._fingerprint,
            "checksum": _digest(search),
            "search": search,
        }
        write_atomically(self.path, _compact(document))

    def load(self) -> tuple[Ledger, float] | None:
        """The saved search and the seconds that it took, or None if there is no file yet."""
        try:
            document = json.loads(self.path.read_bytes())
            self._check_heading(document)
            if _digest(document["search"]) != document["checksum"]:
                raise ValueError("wrong checksum")
            return self._ledger(document["search"]), float(document["search"]["seconds"])
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InputError(f"{self.path}: {error.strerror}.") from None
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
            raise self._refusal("this is a damaged checkpoint, or not one at all") from None

    def _check_heading(self, document: Any) -> None:
        if document["format"] != FORMAT:
            raise self._refusal("this is not a checkpoint")
        if document["version"] != VERSION:
            raise self._refusal(
                f"it has version {document['version']}, and this release reads version {VERSION}"
            )
        if document["fingerprint"] == self._fingerprint:
            return
        for instance in _earlier_forms(self._instance):
            if fingerprint(instance) == document["fingerprint"]:
                self.instance = instance
                return
        raise self._refusal(
            f"this checkpoint is of another instance ({document['instance']}), "
            "or of this one with other options"
        )

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self.path}: {cause}. Move it away, or name another file.")

    def _ledger(self, search: Any) -> Ledger:
        best = search["best"]
        return Ledger(
            islands=[self._island(fields) for fields in search["islands"]],
            common=self._tour(search["common"]),
            best=best and Answer(_rank(best["rank"]), self._tour(best["tour"])),
            history=[Improvement(*point) for point in search["history"]],
            steps=search["steps"],
            divisions=search["divisions"],
            warm=search["warm"],
        )

    def _island(self, fields: Any) -> IslandRecord:
        population = tuple(map(self._individual, fields["population"]))
        return IslandRecord(
            state=State(population, fields["seed"], fields["steps"], fields["generation"]),
            best=_rank(fields["best"]),
            history=[Improvement(*point) for point in fields["history"]],
            **{name: fields[name] for name in _PLAIN_FIELDS},
        )

    def _individual(self, fields: Any) -> Individual:
        prices = {key: fields[key] for key in fields if key.endswith("_price") and fields[key]}
        return Individual(self._tour(fields["tour"]), _rank(fields["rank"]), prices)

    def _tour(self, modes: list[int]) -> Tour:
        """Kernels trust a tour, so one that could lead them out of their arrays is refused."""
        tour, depot = np.array(modes, np.uint32), 2 * len(self._instance.tasks)
        tasks = tour[tour < depot] // 2
        if (
            bare(tour)[-1] != depot
            or route_bases(tour).max() >= len(self._instance.bases)
            or tour[~closings(tour)].max() > depot + 2 * len(self._instance.dump_sites)
            or depot + 1 in tour
            or len(np.unique(tasks)) != len(tasks)
            or len(tour) > 2 * len(tasks)
        ):
            raise ValueError("not a tour")
        return tour


_UNLEARNT = {"load_price": 0.0, "time_price": 0.0}
"""The format always has these. A price that is zero or missing has yet to be learnt."""

_PLAIN_FIELDS = ("immigrants", "restarts", "host", "pid", "busy_seconds")


def _island_fields(record: IslandRecord) -> dict[str, Any]:
    return {
        "population": [
            {"tour": one.tour, "rank": _numbers(one.rank), **_UNLEARNT, **one.prices}
            for one in record.state.population
        ],
        "seed": record.state.seed,
        "steps": record.state.steps,
        "generation": record.state.generation,
        "best": _numbers(record.best),
        "history": record.history,
        **{name: getattr(record, name) for name in _PLAIN_FIELDS},
    }


def _numbers(rank: Rank) -> tuple[int, ...]:
    """The longest route and the total, and then any shape and lateness."""
    if rank.lateness and rank != UNRANKED:
        return rank.longest, rank.total, rank.shape, rank.lateness
    return (rank.longest, rank.total, rank.shape) if rank.shape else (rank.longest, rank.total)


def _rank(numbers: list[int]) -> Rank:
    longest, total, shape, lateness = [*numbers, 0, 0][:4]
    return UNRANKED if total == UNRANKED.total else Rank(lateness, longest, total, shape)


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), default=lambda array: array.tolist())


def _digest(value: object) -> str:
    return hashlib.sha256(_compact(value).encode()).hexdigest()
