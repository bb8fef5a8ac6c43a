"""A command whose FILE may be a job file, which then fills in the options that were not typed."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from islands.commands import run_options, street_options
from islands.commands.grouped import GroupedCommand
from islands.model.errors import InputError

if TYPE_CHECKING:
    from islands.job.file import JobFile


def _by_key(groups: Mapping[str, list[click.Option]]) -> dict[str, click.Option]:
    options = (option for group in groups.values() for option in group)
    return {option.opts[-1].removeprefix("--").replace("-", "_"): option for option in options}


RUN_KEYS, STREET_KEYS = _by_key(run_options.OPTION_GROUPS), _by_key(street_options.OPTION_GROUPS)


class JobCommand(GroupedCommand):
    """For a job, its function gets the map as `file`, and the job file's path as `job`."""

    def invoke(self, ctx: click.Context) -> Any:
        if not ctx.params["file"].lower().endswith(".toml"):
            return super().invoke(ctx)
        from islands.commands.subject import with_locks
        from islands.job.file import JobFile
        from islands.streets.merging import EDITS, merged

        options = RUN_KEYS | STREET_KEYS
        typed = {
            key
            for key, option in options.items()
            if ctx.get_parameter_source(option.name or "") is ParameterSource.COMMANDLINE
        }
        job = JobFile(Path(ctx.params["file"])).without(typed - set(EDITS))
        if not Path(job.map).exists():
            cause = f"there is no file {job.map}. Paths start from the job's folder."
            raise job.error(("map",), cause)
        own = {key: value for key, value in job.values.items() if key not in RUN_KEYS}
        ctx.params |= merged(own, {key: ctx.params[key] for key in typed & set(EDITS)})
        ctx.params |= {"file": job.map, "job": job.path}
        if "seed" in ctx.params:  # Other commands only read the map, and write no output unasked.
            ctx.params |= _run_parameters(ctx, job)
        try:
            earlier = ctx.params.get("warm_start") or job.values.get("warm_start")
            if ctx.params["lock"] and earlier:
                ctx.params["lock"] = with_locks(ctx.params["lock"], Path(earlier))
            return super().invoke(ctx)
        except InputError as error:
            raise job.located(error) from None


def _run_parameters(ctx: click.Context, job: "JobFile") -> Iterator[tuple[str, Any]]:
    for key, option in RUN_KEYS.items():
        if (value := job.values.get(key)) is None:
            continue
        if isinstance(value, dict):
            value = [f"{name}={setting}" for name, setting in value.items()]
        if isinstance(value, list) and not option.multiple:
            raise job.error((key,), f"{key} takes one value, and not several.")
        if option.multiple:
            value = list(map(str, value)) if isinstance(value, list) else [value]
        try:
            yield option.name or key, option.type_cast_value(ctx, value)
        except click.BadParameter as error:
            raise job.error((key,), f"{key}: {error.message}") from None
