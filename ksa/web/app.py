"""This module maps the page's addresses to what answers them."""

import json
import secrets
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from ksa.errors import InputError, KsaError
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES
from ksa.formats.text import read_bytes
from ksa.web.desk import Desk
from ksa.web.examples import EXAMPLES, opened
from ksa.web.fields import READING, SECTIONS
from ksa.web.fragments import templates
from ksa.web.jobs import Job, Jobs, Line
from ksa.web.question import MALFORMED, Question
from ksa.web.replies import annealing, answer, downloads, frontier, reading, why
from ksa.web.replies.failure import failure_of
from ksa.web.uploads import MOST_BYTES, MOST_MEGABYTES, TOO_LARGE, Uploads

MOST_DESKS, MOST_QUESTION_BYTES = 12, 4 * 10**6
_STATIC = {path.name: path for path in Path(__file__).with_name("static").iterdir()}
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_REPLIES: dict[str, Callable[[Question, Any, Desk, Job], Line]] = {
    "reading": reading.reply,
    "answer": answer.reply,
    "frontier": frontier.reply,
    "why": why.reply,
}


class Site:
    def __init__(self, token: str, file: Path | None = None) -> None:
        self.token, self.jobs, self._uploads = token, Jobs(), Uploads()
        self._desks: dict[tuple[str, str], Desk] = {}
        self._first = file and self._uploads.add(file.name, read_bytes(file, str(file)))
        post = partial(Route, methods=["POST"])
        routes = [
            Route("/", self._page),
            Route("/static/{name}", self._static),
            post("/files", self._upload),
            post("/examples/{name}", self._example),
            post("/ask/{name}", self._ask),
            post("/stop/{name}", self._stop),
            post("/download/{name}", self._download),
        ]
        handlers: dict[Any, Any] = dict.fromkeys(
            (KsaError, HTTPException, ClientDisconnect), _refused
        )
        self.app = Starlette(routes=routes, exception_handlers=handlers)

    async def _page(self, _: Request) -> Response:
        nonce = secrets.token_urlsafe(16)
        # A module's imports cannot carry the token, so a map adds it to each.
        addresses = {f"/static/{name}": f"/static/{name}?token={self.token}" for name in _STATIC}
        page = templates().get_template("page.html")
        html = page.render(
            nonce=nonce,
            addresses=addresses,
            settings={"file": self._first, "mostBytes": MOST_BYTES, "tooLarge": TOO_LARGE},
            most_megabytes=MOST_MEGABYTES,
            sections=SECTIONS,
            reading_fields=READING,
            examples=EXAMPLES,
            built_in=BUILTIN_NAMES,
            chains=annealing.CHAINS,
        )
        policy = (
            f"default-src 'none'; script-src 'self' 'nonce-{nonce}'; connect-src 'self'; "
            "style-src 'self' 'unsafe-inline'; img-src 'self'; base-uri 'none'; form-action 'none'"
        )
        return HTMLResponse(html, headers={"Content-Security-Policy": policy})

    async def _static(self, request: Request) -> Response:
        path = _STATIC[_name_among(request, _STATIC)]
        return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])

    async def _upload(self, request: Request) -> Response:
        data = await _body(request, MOST_BYTES)
        return JSONResponse(self._uploads.add(request.query_params.get("name", ""), data))

    async def _example(self, request: Request) -> Response:
        return JSONResponse(opened(_name_among(request, EXAMPLES), self._uploads))

    async def _ask(self, request: Request) -> Response:
        name, sent = _name_among(request, [*_REPLIES, "annealing"]), await _sent(request)
        question = None if name == "annealing" else Question.of(sent, self._uploads)
        desk = self._desk(sent)

        def work(job: Job) -> Line:
            try:
                if question is None:
                    return annealing.reply(sent, job)
                return _REPLIES[name](question, sent, desk, job)
            except (KsaError, MemoryError) as error:
                return failure_of(error, question, job)

        lines = self.jobs.run((sent["page"], sent["tab"], name), work)
        return StreamingResponse(lines, media_type="application/x-ndjson")

    async def _stop(self, request: Request) -> Response:
        sent = await _sent(request)
        self.jobs.stop((sent["page"], sent["tab"], request.path_params["name"]))
        return JSONResponse({})

    async def _download(self, request: Request) -> Response:
        write = downloads.WRITERS[_name_among(request, downloads.WRITERS)]
        sent = await _sent(request)
        question, desk = Question.of(sent, self._uploads), self._desk(sent)
        if sent.get("isAGuess"):
            desk = downloads.with_a_guessed_budget(question, desk)
        content = await run_in_threadpool(write, question, desk)
        return Response(content, media_type="application/octet-stream")

    def _desk(self, sent: Any) -> Desk:
        key = sent["page"], sent["tab"]
        self._desks[key] = self._desks.pop(key, Desk())
        if len(self._desks) > MOST_DESKS:
            del self._desks[next(iter(self._desks))]
        return self._desks[key]


def _name_among(request: Request, known: Any) -> str:
    name: str = request.path_params["name"]
    if name not in known:
        raise HTTPException(404)
    return name


async def _body(request: Request, most: int) -> bytes:
    """Reads no more than so many bytes, even of a body that has not stated its length."""
    data = bytearray()
    async for part in request.stream():
        data += part
        if len(data) > most:
            raise HTTPException(413, TOO_LARGE, {"Connection": "close"})
    return bytes(data)


async def _sent(request: Request) -> Any:
    try:
        sent = json.loads(await _body(request, MOST_QUESTION_BYTES))
    except (ValueError, RecursionError):
        raise InputError(MALFORMED) from None
    match sent:
        case {"page": str(), "tab": str()}:
            return sent
    raise InputError(MALFORMED)


def _refused(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    return JSONResponse({"error": str(error)}, 400)
