"""This module starts the server on the loopback, and runs it until Ctrl-C."""

import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path
from types import FrameType

import uvicorn

from ksa.errors import MachineError
from ksa.web.app import Site
from ksa.web.guard import Guard

LOOPBACK, CLOSING_SECONDS = "127.0.0.1", 2


class _Server(uvicorn.Server):
    def __init__(self, site: Site, port: int) -> None:
        app = Guard(site.app, port, site.token)
        super().__init__(
            uvicorn.Config(
                app,
                log_level="error",
                access_log=False,  # its lines would hold the token
                lifespan="off",
                ws="none",
                proxy_headers=False,
                server_header=False,
                timeout_graceful_shutdown=CLOSING_SECONDS,
            )
        )
        self._site = site

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._site.jobs.stop_all()  # or else uvicorn would wait for their replies
        super().handle_exit(sig, frame)


def serve(
    file: Path | None, port: int, opens_a_browser: bool, announce: Callable[[str], None]
) -> None:
    site = Site(secrets.token_urlsafe(24), file)
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0].lower()
        raise MachineError(f"cannot listen on port {port}: {cause}; leave out --port") from None
    with listener:
        # asyncio sets this only on sockets of its own. Without it, a reply's end waits 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port = listener.getsockname()[1]
        announce(address := f"http://{LOOPBACK}:{port}/?token={site.token}")
        if opens_a_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            _Server(site, port).run([listener])
        finally:
            site.jobs.stop_all()
            site.jobs.wait(CLOSING_SECONDS)
