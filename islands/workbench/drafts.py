"""Edited plans as they were shown, so that they come back just so after an undo or a restart.

The job has the edits themselves. Without its draft they are made again, perhaps in another order.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from islands import Instance, Route, Serve, Solution
from islands.workbench.folder import Folder, write_safely
from islands.workbench.history import MOST_VERSIONS

FORMAT, VERSION = "islands-draft", 1


class Drafts:
    """Each is filed under a key that stands for its map, its job and the plan that was edited."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def save(self, key: str, solution: Solution) -> None:
        if (path := self._file(key)).exists():
            return
        routes = [
            {"name": route.name, "vehicle": route.vehicle, "depot": route.depot}
            | {"steps": [(step.task, step.start, step.end) for step in route.services]}
            for route in solution.routes
        ]
        write_safely(path, json.dumps({"format": FORMAT, "version": VERSION, "routes": routes}))
        newest_first = sorted(path.parent.iterdir(), key=lambda file: -file.lstat().st_mtime_ns)
        for old in newest_first[2 * MOST_VERSIONS :]:
            old.unlink()

    def load(self, key: str, instance: Instance) -> Solution | None:
        """Routes without costs, for `islands.mend`. None unless they are just the tasks here."""
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            document = json.loads(self._file(key).read_bytes())
            if (document["format"], document["version"]) == (FORMAT, VERSION):
                draft = Solution(tuple(_route(**route) for route in document["routes"]), 0)
                return draft if _fits(draft, instance) else None
        return None

    def _file(self, key: str) -> Path:
        return self._folder.inside(self._folder.store / "drafts" / f"{key}.json")


def _route(steps: list[list[Any]], name: str | None, vehicle: str | None, depot: Any) -> Route:
    services = tuple(Serve(int(task), start, end) for task, start, end in steps)
    return Route(services, depot=depot, vehicle=vehicle, name=name)


def _fits(draft: Solution, instance: Instance) -> bool:
    """A file that the job names, such as its area, may have changed since."""
    served = {one.task: {one.start, one.end} for route in draft.routes for one in route.services}
    return served == {task: {edge.u, edge.v} for task, edge in enumerate(instance.tasks, 1)}
