"""Between job files and versions. A job may name any file, and we open only those of the folder."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import islands
from islands import InputError, Job
from islands.workbench.folder import FILE_OPTIONS, Folder, names_a_file
from islands.workbench.history import Version

SETTINGS = ("time_limit", "workers", "seed", "iterations")
"""Those that the workbench obeys. Others could name a file to write, or a host to call."""

USUAL_SECONDS = 30


def opened(folder: Folder, path: Path) -> tuple[Version, Path | None, list[str]]:
    """The job at `path`, the earlier plan that it names, and what the planner should be told."""
    job = islands.read_job(folder.inside(path))

    def ours(named: str) -> str:
        """A job from elsewhere may have its files beside it now."""
        for place in (Path(named), path.parent / Path(named).name, Path(Path(named).name)):
            with suppress(InputError):
                if folder.inside(place).exists():
                    return folder.name_of(place)
        raise InputError(
            f"{path.name} needs {Path(named).name}, which is not in the project folder. "
            "Drop both in together."
        )

    options = dict(job.options)
    for key in filter(options.__contains__, ("depot", "dump", "refill", "end", "area")):
        places = _as_places(options[key])
        options[key] = " ".join(places) if key in ("end", "area") else places
    for key in filter(options.__contains__, FILE_OPTIONS):
        if names_a_file(key, options[key]):
            options[key] = ours(options[key])
    earlier = job.settings.get("warm_start")
    plan = folder.inside(ours(earlier)) if isinstance(earlier, str) else None
    settings = {key: value for key, value in job.settings.items() if key in SETTINGS}
    version = Version(f"opening {path.name}", ours(job.map), options, settings)
    if plan and (locks := version.listed("lock")):
        stored = islands.read_plan(plan)
        tables = [one if isinstance(one, dict) else stored.lock(one) for one in locks]
        version = replace(version, options=options | {"lock": tables})
    ignored = sorted(job.settings.keys() - {*SETTINGS, "warm_start", "output", "quiet"})
    notes = [f"The workbench leaves out the job's {', '.join(ignored)}."] if ignored else []
    return version, plan, notes


def _as_places(value: Any) -> list[str]:
    """As the page lists them. In a job, a point may be two numbers."""
    several = value if isinstance(value, list) else [value]
    several = [several] if any(isinstance(one, float) for one in several) else several
    return [",".join(map(str, one)) if isinstance(one, list) else str(one) for one in several]


def as_job(folder: Folder, version: Version, stem: str) -> Job:
    """What `islands solve` is to run. Its outputs are named after `stem`."""
    settings: dict[str, Any] = {"time_limit": USUAL_SECONDS, **search_settings(version)}
    settings["output"] = [f"{stem}-routes.html", f"{stem}-routes.json"]
    return Job(str(folder.inside(version.map)), folder.located(version.options), settings)


def search_settings(version: Version) -> dict[str, Any]:
    """As `islands.solve` takes them."""
    return {key: _number(key, version.settings[key]) for key in SETTINGS if key in version.settings}


def _number(setting: str, text: Any) -> float:
    number = math.nan
    with suppress(ValueError, TypeError):
        number = float(text)
    if setting == "time_limit":
        fits, wanted = 0 < number < math.inf, "seconds, as a number above 0"
    elif setting == "seed":
        fits, wanted = number.is_integer(), "a whole number"
    else:
        fits, wanted = number.is_integer() and number > 0, "a whole number above 0"
    if not fits:
        error = InputError(f"{text!r} will not do. Give {wanted}.")
        error.option = (setting,)
        raise error
    return int(number) if number.is_integer() else number
