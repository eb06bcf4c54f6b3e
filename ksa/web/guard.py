"""The guard lets a request through only if it comes from the page that ksa itself has opened.

The token keeps out other users of the machine. The checks of Host and Origin keep out other web
sites, even one whose name has been pointed at the loopback.
"""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ksa.web.uploads import MOST_BYTES, TOO_LARGE

_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token.encode()
        suffix = f":{port}" * (port != 80)
        self._hosts = f"127.0.0.1{suffix}", f"localhost{suffix}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self._app
        if refusal := self._refusal(Request(scope)):
            status, words = refusal
            app = JSONResponse({"error": words}, status, {"Connection": "close"})
        await app(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> tuple[int, str] | None:
        host = request.headers.get("host", "")
        if host not in self._hosts:
            return 403, "this is not the page's host; open the address that ksa serve printed"
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "the request comes from another site; use the page itself"
        token = request.query_params.get("token", "").encode(errors="replace")
        if not secrets.compare_digest(token, self._token):
            return 403, "the token is missing or old; open the whole address that ksa serve printed"
        if int(request.headers.get("content-length", 0)) > MOST_BYTES:
            return 413, TOO_LARGE
        return None
