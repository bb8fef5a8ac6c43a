"""One HTML page with the routes on a map. It holds all that it needs, and asks for nothing."""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template

from islands.formats.text import counted
from islands.model.result import Result
from islands.outputs.page.scene import Omission, Scene

_SCRIPTS = (
    "dom.js",
    "painter.js",
    "viewer.js",
    "scene.js",
    "chart.js",
    "paper.js",
    "sheets.js",
    "page.js",
)


def dumps(scene: Scene, run: Result | None, verdict: str) -> str:
    """A stored plan has no `run`, and so its page no chart and no `verdict` on its cost."""
    histories = [run.history, *(island.history for island in run.islands)] if run else []
    scene["histories"] = [[(round(at, 3), cost) for at, cost in each] for each in histories if each]
    scene["seconds"] = run.seconds if run else 0
    page = Template(_asset("page.html")).substitute(
        title=escape(scene["title"]),
        credit=escape(scene["credit"]),
        totals="".join(
            f"<div><dt>{name}</dt><dd>{escape(value)}</dd></div>"
            for name, value in scene["totals"].items()
        ),
        deadlines="".join(
            f"<li{' class=missed' if each['missed'] else ''}>{escape(each['text'])}</li>"
            for each in scene["deadlines"]
        ),
        left_out=_left_out(scene["left_out"], "left-out", "street")
        + _left_out(scene["strays"], "strays", "point"),
        changes=_changes(scene.get("changes", [])),
        account=_account(scene),
        run=run and f"{run.iterations:,} steps in {run.seconds:.1f} s, from seed {run.seed}.",
        verdict=escape(verdict),
        territories=escape(scene["territories"]),
        style=_asset("page.css"),
        # With no "<" in it, no name can close the element that the data is in.
        scene=json.dumps(scene, separators=(",", ":")).replace("<", "\\u003c"),
        script="\n".join(map(_asset, _SCRIPTS)),
    )
    return page.encode("ascii", "xmlcharrefreplace").decode()


def _changes(lines: Sequence[str]) -> str:
    if not lines:
        return ""
    items = "".join(f"<li>{escape(line)}</li>" for line in lines[1:])
    return f'<details id="changes"><summary>{escape(lines[0])}</summary><ul>{items}</ul></details>'


def _left_out(omissions: Sequence[Omission], name: str, thing: str) -> str:
    if not omissions:
        return ""
    items = "".join(
        f'<li><button data-line="{each["line"]}">{escape(each["name"])}</button> '
        f"<small>{escape(each['reason'])}</small></li>"
        for each in omissions
    )
    summary = f"<summary>Left out: {counted(len(omissions), thing)}</summary>"
    return f'<details id="{name}" class="omissions">{summary}<ul>{items}</ul></details>'


def _account(scene: Scene) -> str:
    """How the map was read. It is open if there is a warning in it."""
    if not scene["account"]:
        return ""
    warnings = "".join(f"<li>{escape(each)}</li>" for each in scene["warnings"])
    facts = "".join(
        f"<dt>{name}</dt><dd>{escape(fact)}</dd>" for name, fact in scene["account"].items()
    )
    title = f": {counted(len(scene['warnings']), 'warning')}" if warnings else ""
    return (
        f'<details id="account"{" open" if warnings else ""}><summary>How the map was read{title}'
        f"</summary><ul>{warnings}</ul><dl>{facts}</dl></details>"
    )


def _asset(name: str) -> str:
    """Scripts and styles keep to ASCII, since character references mean nothing in them."""
    return (files(__name__) / "assets" / name).read_text(encoding="ascii")
