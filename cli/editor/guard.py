"""Keeps out every request but those of the page that this run opened."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ...dsl import limits

_BODY_BYTES = 3 * limits.MODEL_BYTES  # room for JSON's escapes
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; font-src data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """The token is the first part of every path. A cookie would be sent to all other ports of this machine too."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.token = app, token
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        await (PlainTextResponse(*refusal) if refusal else self.app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> tuple[str, int] | None:
        headers, reads = Headers(scope=scope), scope["method"] in ("GET", "HEAD")
        host, origin = headers.get("host"), headers.get("origin")
        if host not in self.hosts:
            return "The editor answers on this computer's own address only.", 403
        if origin != f"http://{host}" and not (reads and origin is None):
            return "The editor answers its own page only.", 403
        given = scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(given.encode(errors="replace"), self.token.encode()):
            return "Open the whole address that `sojourn edit` printed. It changes at each start.", 403
        length = headers.get("content-length", "")
        if not reads and ("transfer-encoding" in headers or not length.isdecimal()):
            return "The request doesn't give its length.", 411
        if not reads and int(length) > _BODY_BYTES:
            return f"A model can't be larger than {limits.MODEL_BYTES:,} bytes.", 413
        return None
