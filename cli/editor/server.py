"""The editor's routes, which serve its own page alone, and the server that runs them."""

import asyncio
import os
import secrets
import socket
import traceback
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from types import FrameType

import uvicorn
from pydantic import BaseModel, Field, ValidationError
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route

from ...dsl.diagnostics import ModelError, UsageError
from . import preview
from .file import ChangedElsewhere, ModelFile, stamp
from .guard import Guard
from .preview import DOWNLOADS, VIEWS, Draft
from .vocabulary import language
from .workers import Workers

Endpoint = Callable[[Request], Awaitable[Response]]
_STATIC = Path(__file__).parent / "static"
# Stated here, since Windows takes media types from its registry, where they may be wrong.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".txt": "text/plain"}
_BESIDE = ("diagram", "proof")  # worked out while the results and the plane are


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


class _Server(uvicorn.Server):
    """Ctrl+C ends the work in hand too, or the server would wait for a report that nobody wants."""

    def __init__(self, config: uvicorn.Config, workers: Workers) -> None:
        super().__init__(config)
        self._workers = workers

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        super().handle_exit(sig, frame)
        with suppress(RuntimeError):  # the loop has ended
            asyncio.get_running_loop().call_soon_threadsafe(self._workers.close)


class Editor:
    def __init__(self, path: Path, listener: socket.socket, workers: Workers) -> None:
        self.file, self._listener, self._workers = ModelFile(path), listener, workers
        self._tables = self.file.tables(self.file.read().text or "")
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
        self._server = _Server(config, workers)

    def serve(self) -> None:
        """Runs until Ctrl+C or `stop`."""
        with suppress(KeyboardInterrupt):
            self._server.run([self._listener])

    def stop(self) -> None:
        self._server.should_exit = True

    async def _language(self, request: Request) -> Response:
        return JSONResponse(language())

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
            path, workers = self.file.path, self._workers
            if name == "model":
                workers.proofs.prepare(preview.view, path, name, draft)  # so that both load it at once
            worker = workers.proofs if name in _BESIDE else workers.results
            return JSONResponse(await worker.run(preview.view, path, name, draft))

        return view

    def _download(self, name: str) -> Endpoint:
        async def download(request: Request) -> Response:
            draft = Draft.model_validate_json(await request.body())
            data = await self._workers.downloads.run(preview.download, self.file.path, name, draft)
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
