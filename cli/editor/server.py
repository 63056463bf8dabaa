"""The editor's routes, which serve its own page alone, and the server that runs them."""

import asyncio
import os
import secrets
import socket
import threading
import traceback
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TypeVar

import uvicorn
from pydantic import BaseModel, Field, ValidationError
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route

from ...dsl.diagnostics import ModelError, UsageError
from .file import ChangedElsewhere, ModelFile, stamp
from .guard import Guard
from .preview import DOWNLOADS, VIEWS, Draft, Preview
from .vocabulary import language

T = TypeVar("T")
Endpoint = Callable[[Request], Awaitable[Response]]
_STATIC = Path(__file__).parent / "static"
# Stated here, since Windows takes media types from its registry, where they may be wrong.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".txt": "text/plain"}
_STACK_BYTES = 64 << 20  # the compiler recurses, and on macOS a thread's stack is small


class Saving(BaseModel):
    text: str = Field(pattern=r"^[^\r]*$")
    revision: str


def listen(port: int) -> socket.socket:
    """A socket on loopback. Port 0 takes any free one."""
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise UsageError(f"port {port} can't be used ({reason}); choose another, or leave out --port") from None


class Editor:
    def __init__(self, path: Path, listener: socket.socket) -> None:
        self.file, self._listener = ModelFile(path), listener
        self._preview = Preview(self.file)
        self._tables = self.file.tables(self.file.read().text or "")
        # One thread, since expressions are interned process-wide and Graphviz is not thread-safe.
        self._worker = ThreadPoolExecutor(max_workers=1)
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{port}/{token}/"
        routes = [
            Route("/", _static(_STATIC / "index.html")),
            *(Route(f"/{path.name}", _static(path)) for path in _STATIC.iterdir() if path.suffix in _MEDIA_TYPES),
            Route("/language", _told(self._language)),
            Route("/file", _told(self._read)),
            Route("/file", _told(self._save), methods=["PUT"]),
            *(Route(f"/view/{name}", _told(self._view(name)), methods=["POST"]) for name in VIEWS),
            *(Route(f"/download/{name}", _told(self._download(name)), methods=["POST"]) for name in DOWNLOADS),
        ]
        app = Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token, port)
        config = uvicorn.Config(
            app, log_config=None, access_log=False, lifespan="off", ws="none", proxy_headers=False, server_header=False
        )
        self._server = uvicorn.Server(config)

    def serve(self) -> None:
        """Runs until Ctrl+C or `stop`."""
        usual = threading.stack_size(_STACK_BYTES)
        self._worker.submit(language)  # starts the thread, with work that the page is about to ask for
        threading.stack_size(usual)
        with suppress(KeyboardInterrupt):
            self._server.run([self._listener])
        self._worker.shutdown(cancel_futures=True)

    def stop(self) -> None:
        self._server.should_exit = True

    async def _work(self, job: Callable[[], T]) -> T:
        return await asyncio.wrap_future(self._worker.submit(job))

    async def _language(self, request: Request) -> Response:
        return JSONResponse(await self._work(language))

    async def _read(self, request: Request) -> Response:
        path, tables = self.file.path, stamp(self._tables)
        name = path.parent.name if path.name == "model.toml" else path.stem
        return JSONResponse({**asdict(self.file.read()), "path": str(path), "name": name, "tables": tables})

    async def _save(self, request: Request) -> Response:
        asked = Saving.model_validate_json(await request.body())
        return JSONResponse({"revision": self.file.save(asked.text, asked.revision)})

    def _view(self, name: str) -> Endpoint:
        async def view(request: Request) -> Response:
            draft = Draft.model_validate_json(await request.body())
            self._tables |= self.file.tables(draft.text)
            return JSONResponse(await self._work(lambda: self._preview.view(name, draft)))

        return view

    def _download(self, name: str) -> Endpoint:
        async def download(request: Request) -> Response:
            draft = Draft.model_validate_json(await request.body())
            data = await self._work(lambda: self._preview.download(name, draft))
            return Response(data, media_type="application/octet-stream")

        return download


def _static(path: Path) -> Endpoint:
    async def static(request: Request) -> Response:
        return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])

    return static


def _told(endpoint: Endpoint) -> Endpoint:
    """Every failure reaches the page as a sentence, and the server runs on."""

    async def told(request: Request) -> Response:
        try:
            return await endpoint(request)
        except ValidationError as error:
            return PlainTextResponse(f"The request is malformed: {error.errors()[0]['msg']}.", 400)
        except ChangedElsewhere:
            return PlainTextResponse("The file was changed by another program.", 409)
        except ModelError as error:
            return PlainTextResponse(error.diagnostics[0].message, 422)
        except UsageError as error:
            return PlainTextResponse(str(error), 422)
        except Exception as error:
            if os.environ.get("SOJOURN_DEBUG"):
                traceback.print_exc()
            return PlainTextResponse(f"Sojourn itself failed ({type(error).__name__}: {error}).", 500)

    return told
