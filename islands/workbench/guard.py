"""Who may use the workbench: whoever has its token, from its own page, under a name of its own."""

import hmac
from collections.abc import Collection

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = ("127.0.0.1", "localhost", "[::1]")

_HEADERS = {
    "cache-control": "no-store",
    "content-security-policy": "default-src 'self'; img-src data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
}


class Guard:
    """`hosts` are the names by which it may be reached. Any other could be a rebound domain."""

    def __init__(self, app: ASGIApp, token: str, hosts: Collection[str]) -> None:
        self._app, self._token = app, token
        self._hosts = {host.lower() for host in (*LOOPBACK, *hosts)}
        # Cookies know no ports, so each workbench has one of its own.
        digest = hmac.digest(token.encode(), b"cookie", "sha256").hex()
        self._cookie_name, self._cookie = f"islands-{digest[:8]}", digest[8:]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        request = HTTPConnection(scope)
        has_token = _is(request.query_params.get("token", ""), self._token)
        refusal = self._refusal(request, has_token=has_token)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if has_token and not refusal:
                    cookie = (
                        f"{self._cookie_name}={self._cookie}; Path=/; HttpOnly; SameSite=Strict"
                    )
                    headers.append("set-cookie", cookie)
            await send(message)

        app = PlainTextResponse(refusal, 403) if refusal else self._app
        await app(scope, receive, send_guarded)

    def _refusal(self, request: HTTPConnection, *, has_token: bool) -> str | None:
        host = request.headers.get("host", "").lower()
        name, _, port = host.rpartition(":")
        if (name if port.isdecimal() else host) not in self._hosts:
            return "The workbench does not answer to this name. To add it, give --allow-host."
        if request.headers.get("origin", f"http://{host}").lower() not in (
            f"http://{host}",
            f"https://{host}",
        ):
            return "The workbench takes no requests from other sites."
        is_own = request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        if has_token or (is_own and _is(request.cookies.get(self._cookie_name, ""), self._cookie)):
            return None
        return "Open the whole address that `islands open` printed, with its token."


def _is(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())
