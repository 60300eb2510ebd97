"""The page and its socket, for browsers on this machine and pages of this origin only."""

import asyncio
import json
import os
import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from aiohttp import WSCloseCode, WSMsgType, web
from aiohttp.typedefs import Handler

from acsf_ctrl.cockpit.page import STATIC, render
from acsf_ctrl.cockpit.session import PERIOD_S, Session
from acsf_ctrl.errors import InputError

HOST = "127.0.0.1"

_LONGEST_COMMAND = 256  # bytes
_GOODBYE_S = 0.2
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"port {port}: {cause}; choose another with --port") from error


@contextmanager
def serving(session: Session, listener: socket.socket) -> Iterator[str]:
    """Serves from a thread of its own, and gives the page's address."""
    port, loop = listener.getsockname()[1], asyncio.new_event_loop()
    runner = web.AppRunner(_Site(session, port).app, access_log=None, shutdown_timeout=_GOODBYE_S)
    thread = threading.Thread(target=loop.run_forever, name="cockpit server", daemon=True)
    thread.start()
    try:
        asyncio.run_coroutine_threadsafe(runner.setup(), loop).result()
        asyncio.run_coroutine_threadsafe(web.SockSite(runner, listener).start(), loop).result()
        yield f"http://{HOST}:{port}/"
    finally:
        asyncio.run_coroutine_threadsafe(runner.cleanup(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


class _Site:
    def __init__(self, session: Session, port: int) -> None:
        self._session, self._identity = session, secrets.token_hex(8)
        self._page = render(session.source, self._identity)
        self._files = {path.name: path for path in STATIC.iterdir() if path.suffix in _TYPES}
        names = (HOST, "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())
        sockets = " ".join(f"ws://{name}:{port}" for name in names)
        self._headers = {
            "Content-Security-Policy": (
                "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                f"connect-src {sockets}; base-uri 'none'; form-action 'none'; "
                "frame-ancestors 'none'"
            ),
            "X-Content-Type-Options": "nosniff",
            "Cross-Origin-Resource-Policy": "same-origin",
            "Cache-Control": "no-store",
        }
        self.app = web.Application(middlewares=[self._guard])
        self.app.router.add_get("/", self._index)
        self.app.router.add_get("/static/{name}", self._static)
        self.app.router.add_get("/socket", self._socket)

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """The Host stops a rebound DNS name, and the Origin another site's script."""
        host = request.headers.get("Host", "").lower()
        if host not in self._hosts:
            raise web.HTTPForbidden(text="The cockpit answers only to 127.0.0.1 and localhost.")
        if any(origin != f"http://{host}" for origin in request.headers.getall("Origin", ())):
            raise web.HTTPForbidden(text="The cockpit answers only to its own page.")
        return await handler(request)

    async def _index(self, _: web.Request) -> web.Response:
        return web.Response(text=self._page, content_type="text/html", headers=self._headers)

    async def _static(self, request: web.Request) -> web.Response:
        if not (path := self._files.get(request.match_info["name"])):
            raise web.HTTPNotFound
        text = path.read_text("utf-8")
        return web.Response(text=text, content_type=_TYPES[path.suffix], headers=self._headers)

    async def _socket(self, request: web.Request) -> web.WebSocketResponse:
        page = web.WebSocketResponse(
            max_msg_size=_LONGEST_COMMAND, compress=False, timeout=_GOODBYE_S
        )
        await page.prepare(request)
        session, wanted, token = self._session, asyncio.Event(), object()
        session.viewers += 1
        sender = asyncio.create_task(self._send_pictures(page, wanted))
        try:
            async for message in page:
                match _parsed(message.data) if message.type == WSMsgType.TEXT else None:
                    case "next":
                        wanted.set()
                    case "beat":
                        session.holds.beat(token)
                    case [name, value] if session.command(token, name, value):
                        pass
                    case _:
                        session.holds.release(token)
                        await page.close(code=WSCloseCode.POLICY_VIOLATION, message=b"no command")
        finally:
            session.holds.release(token)
            session.viewers -= 1
            sender.cancel()
        return page

    async def _send_pictures(self, page: web.WebSocketResponse, wanted: asyncio.Event) -> None:
        """One for each that the page asks for, so that none grows old in a buffer."""
        sent = self._session.latest
        with suppress(ConnectionError):
            await page.send_json({"identity": self._identity})
            while await wanted.wait():
                wanted.clear()
                # By identity: a session that has stopped must leave the page without data.
                while (latest := self._session.latest) is sent or not latest:
                    await asyncio.sleep(PERIOD_S / 4)
                await page.send_str(sent := latest)


def _parsed(text: str) -> object:
    try:
        return json.loads(text)
    except ValueError:
        return None
