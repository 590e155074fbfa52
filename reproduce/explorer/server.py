"""Serve a page to this machine's own browser, if it knows the secret in the address."""

import asyncio
import gc
import secrets
import warnings
from collections.abc import Callable
from typing import Any

from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from panel.io.application import build_applications
from panel.io.resources import DIST_DIR
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.routing import AnyMatches, Matcher, Rule, RuleRouter
from tornado.web import Application, ErrorHandler, StaticFileHandler

from cortisync.models import ParameterError

ADDRESS = "127.0.0.1"


class _OwnPage(Matcher):
    """Requests by our own name, from our own page or for it.

    Another site can point its name at 127.0.0.1, or make the browser call that address. Another
    account can see the port, but not the `token` with which every path begins.
    """

    def __init__(self, hosts: list[str], token: str) -> None:
        self.token = token.encode()
        self.hosts, self.origins = hosts, [None, *(f"http://{host}" for host in hosts)]

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        headers = request.headers
        is_own = headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        is_link = headers.get("Sec-Fetch-Dest") == "document"
        is_named = headers.get("Host", "").lower() in self.hosts
        is_allowed = is_named and headers.get("Origin") in self.origins and (is_own or is_link)
        token = request.path[1:].partition("/")[0].encode()
        return {} if is_allowed and secrets.compare_digest(token, self.token) else None


def serve_locally(page: Callable[[], Any], port: int, ready: Callable[[str], object]) -> None:
    """Give each visitor a new `page()`, until interrupted. Port 0 is any free one."""
    if not 0 <= port < 2**16:
        raise ParameterError(f"port must be from 0 to 65535, not {port}.")
    try:
        sockets = bind_sockets(port, ADDRESS)
    except OSError as error:
        raise ParameterError(
            f"Cannot listen on port {port}: {error.strerror}. Choose another with --port."
        ) from error
    port = sockets[0].getsockname()[1]
    hosts = [f"{name}:{port}" for name in (ADDRESS, "localhost")]
    token = secrets.token_hex(16)

    async def run() -> None:
        application = BokehTornado(
            build_applications(page, title="cortisync explorer", location=False),
            prefix=token,
            extra_websocket_origins=hosts,
            check_unused_sessions_milliseconds=2000,  # The work of a closed page ends then.
            extra_patterns=[("/(favicon.ico)", StaticFileHandler, {"path": DIST_DIR / "images"})],
        )
        refusal = Application([(".*", ErrorHandler, {"status_code": 403})])
        http = HTTPServer(
            RuleRouter([Rule(_OwnPage(hosts, token), application), Rule(AnyMatches(), refusal)])
        )
        http.add_sockets(sockets)
        BaseServer(IOLoop.current(), application, http).start()
        ready(f"http://{hosts[0]}/{token}/")
        await asyncio.Event().wait()

    # Bokeh's script sends a new button back in full with its first click, which does no harm.
    warnings.filterwarnings("ignore", "reference already known")
    gc.freeze()  # Or each full collection would search all the libraries, for 0.3 s.
    asyncio.run(run())
