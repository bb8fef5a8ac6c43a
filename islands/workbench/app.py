"""The workbench's routes. Each answers with JSON, and a mistake with status 400 and its words."""

import json
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from islands import InputError, IslandsError
from islands.workbench.project import Project

_SHARED = ("dom.js", "painter.js", "viewer.js", "scene.js")
"""The map is that of the page which Islands writes."""

_OWN = ("server.js", "board.js", "fields.js", "steps.js", "editing.js", "comparing.js", "main.js")
_JSON = "application/json"
_MOST_JSON_BYTES = 32 * 2**20
_PAGE_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; img-src data:; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'"
)

Handler = Callable[[Request], Awaitable[Response]]


class TooLargeError(InputError):
    """An upload is past its limit."""


def application(project: Project) -> Starlette:
    def asking(ask: Callable[[Request], Any]) -> Handler:
        async def handle(request: Request) -> Response:
            return _response(await run_in_threadpool(_locked, project, ask, request))

        return handle

    def doing(act: Callable[..., Any], **shapes: type) -> Handler:
        """It takes an object with members of these `shapes`, and answers with the new state."""

        def then_state(arguments: dict[str, Any]) -> Any:
            act(**arguments)
            return project.state()

        async def handle(request: Request) -> Response:
            arguments = await _arguments(request, shapes)
            return _response(await run_in_threadpool(_locked, project, then_state, arguments))

        return handle

    async def upload(request: Request) -> Response:
        path, most = project.folder.place_for(**request.path_params)
        try:
            with path.open("wb") as file:
                async for chunk in _within(request, most, path.name):
                    file.write(chunk)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        return JSONResponse({})

    async def run(_: Request) -> Response:
        return JSONResponse(solver.progress if (solver := project.solver) else None)

    async def stop(_: Request) -> Response:
        if solver := project.solver:
            solver.stop()
        return JSONResponse({})

    async def on_mistake(_: Request, error: Exception) -> Response:
        status = 413 if isinstance(error, TooLargeError) else 400
        return _response(project.in_words(error), status)

    def take(batch: str, name: str, role: str) -> None:
        folder = project.folder
        project.take(folder.admit(batch) if batch else [folder.inside(name)], role)

    def download(request: Request) -> Response:
        return _file(
            *project.export(request.path_params["kind"], each="each" in request.query_params)
        )

    def sheets(_: Request) -> Response:
        page = project.export("html", each=False)[1]
        return Response(
            page, headers={"content-security-policy": _PAGE_POLICY}, media_type="text/html"
        )

    async def save_job(request: Request) -> Response:
        name = (await _arguments(request, {"name": str}))["name"]
        path = await run_in_threadpool(_locked, project, project.save_job, name)
        return _file(path.name, path.read_bytes())

    def kept(request: Request) -> Response:
        return Response(project.kept_scene(request.path_params["number"]), media_type=_JSON)

    gets = {
        "/": _asset("text/html", ["index.html"]),
        "/app.css": _asset("text/css", ["workbench.css"], ["page.css"]),
        "/app.js": _asset("text/javascript", _OWN, _SHARED),
        "/sheets": asking(sheets),
        "/api/state": asking(lambda _: project.state()),
        "/api/map": asking(lambda _: project.map_scene()),
        "/api/plan": asking(lambda _: project.plan_scene()),
        "/api/plans/{number:int}": asking(kept),
        "/api/download/{kind}": asking(download),
        "/api/run": run,
    }
    posts = {
        "/api/take": doing(take, batch=str, name=str, role=str),
        "/api/change": doing(project.change, options=dict, settings=dict),
        "/api/edit": doing(project.edit, map_key=str, action=str, lines=list, route=str),
        "/api/step": doing(project.step, steps=int),
        "/api/keep": doing(project.keep),
        "/api/restore": doing(project.restore, number=int),
        "/api/solve": doing(project.solve, afresh=bool, may_change=bool),
        "/api/stop": stop,
        "/api/job": save_job,
    }
    routes = [Route(path, handler) for path, handler in gets.items()]
    routes += [Route(path, handler, methods=["POST"]) for path, handler in posts.items()]
    routes.append(Route("/api/uploads/{batch}/{name:path}", upload, methods=["PUT"]))
    mistakes = (IslandsError, OSError, ClientDisconnect)
    return Starlette(routes=routes, exception_handlers=dict.fromkeys(mistakes, on_mistake))


def _locked(project: Project, act: Callable[[Any], Any], argument: Any) -> Any:
    with project.lock:
        return act(argument)


def _response(content: Any, status: int = 200) -> Response:
    if isinstance(content, Response):
        return content
    return Response(json.dumps(content, separators=(",", ":")), status, media_type=_JSON)


def _file(name: str, content: bytes) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='', errors='replace')}"
    return Response(content, 200, {"content-disposition": disposition}, "application/octet-stream")


def _asset(kind: str, own: Sequence[str], shared: Sequence[str] = ()) -> Handler:
    package = files("islands")
    parts = [package / "outputs" / "page" / "assets" / name for name in shared]
    parts += [package / "workbench" / "assets" / name for name in own]

    async def handle(_: Request) -> Response:
        return Response(b"\n".join(part.read_bytes() for part in parts), media_type=kind)

    return handle


async def _within(request: Request, most: int, name: str) -> AsyncIterator[bytes]:
    """The body. One that says that it is too large is not read at all."""
    error = TooLargeError(f"{name} is over the limit of {most // 2**20} MB. Export a smaller area.")
    if int(request.headers.get("content-length", 0)) > most:
        raise error
    async for chunk in request.stream():
        if (most := most - len(chunk)) < 0:
            raise error
        yield chunk


async def _arguments(request: Request, shapes: dict[str, type]) -> dict[str, Any]:
    """A member that is not given is empty."""
    body = b"".join([chunk async for chunk in _within(request, _MOST_JSON_BYTES, "the request")])
    try:
        given = json.loads(body or "{}", parse_constant=int)
        arguments = {name: given.get(name, shape()) for name, shape in shapes.items()}
    except (ValueError, AttributeError, RecursionError):
        raise InputError("the request is no JSON object.") from None
    for name, value in arguments.items():
        is_list_of_others = isinstance(value, list) and any(type(one) is not int for one in value)
        if type(value) is not shapes[name] or is_list_of_others:
            raise InputError(f"the request's {name} is of the wrong kind.")
    return arguments
