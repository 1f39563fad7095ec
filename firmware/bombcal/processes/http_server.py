"""waitress, taught to ask before it takes a body, and to keep a large one on the card.

By itself it stores any body, from anyone, in the temporary folder before the pages see a header.
"""

import contextlib
import logging
import socket
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import waitress
from flask import Flask
from waitress.buffers import FileBasedBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer
from waitress.task import WSGITask
from waitress.utilities import BadRequest

from bombcal_webui.uploads import BODY_DROPPED, FORM_LIMIT_BYTES, IN_MEMORY_BYTES, spool_file

_LONGEST_CHUNK_LINE_BYTES = 8192
_LINGER_S = 30.0


class _Request(HTTPRequestParser):  # type: ignore[misc]
    """A body that is refused is dropped, and the pages answer the headers in their own words."""

    body_rcv: Any
    error: Any
    body_dropped = False

    def __init__(self, channel: "_Connection") -> None:
        super().__init__(channel.adj)
        self._channel = channel
        self._limit_bytes: int | None = None

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.chunked or self.content_length > IN_MEMORY_BYTES:
            self.body_rcv.buf = FileBasedBuffer(spool_file(self._channel.spool_folder))

    def received(self, data: bytes) -> int:
        try:
            consumed: int = super().received(data)
        except OSError:  # the card is full or read-only
            self._drop_body(max(self.content_length, self.body_bytes_received))
            return len(data)
        if self.body_rcv is None or self.error:
            return consumed
        size_bytes = len(self.body_rcv) if self.chunked else self.content_length
        if size_bytes > FORM_LIMIT_BYTES and size_bytes > self._limit():
            self._drop_body(size_bytes)
            return len(data)
        if self.chunked:
            unfinished = self.body_rcv.control_line + self.body_rcv.trailer  # held in memory
            if len(unfinished) > _LONGEST_CHUNK_LINE_BYTES:
                self.error, self.completed = BadRequest("A chunk's framing is too long"), True
        return consumed

    def _limit(self) -> int:
        if self._limit_bytes is None:
            environ = WSGITask(self._channel, self).get_environment()
            self._limit_bytes = self._channel.app.extensions["body_limit_bytes"](environ)
        return self._limit_bytes

    def _drop_body(self, size_bytes: int) -> None:
        with contextlib.suppress(OSError):
            self.close()
        self.body_rcv = None
        self.headers.update(CONTENT_LENGTH=str(size_bytes), CONNECTION="close")
        self.body_dropped = self.completed = self._channel.discarding = True
        self.expect_continue = False


class _Task(WSGITask):  # type: ignore[misc]
    def get_environment(self) -> dict[str, Any]:
        environ: dict[str, Any] = super().get_environment()
        environ[BODY_DROPPED] = self.request.body_dropped
        return environ


class _Connection(HTTPChannel):  # type: ignore[misc]
    task_class = _Task
    app: Flask
    spool_folder: Path
    discarding = False
    _linger_until_s: float | None = None

    def parser_class(self, _adjustments: object) -> _Request:
        return _Request(self)

    def received(self, data: bytes) -> bool:
        if not self.discarding:
            return bool(super().received(data))
        if self._linger_until_s is not None and time.monotonic() > self._linger_until_s:
            self.will_close = True
        return False

    def handle_close(self) -> None:
        """Closing on a client that is still sending would reset it, and lose the refusal."""
        if self.discarding and self.will_close and self._linger_until_s is None:
            self._linger_until_s = time.monotonic() + _LINGER_S
            with contextlib.suppress(OSError):
                self.socket.shutdown(socket.SHUT_WR)
                self.will_close = False
                return
        super().handle_close()


def create_server(app: Flask, listeners: Sequence[socket.socket], data_dir: Path) -> Any:
    """The result has `run` and `close`."""

    class Connection(_Connection):
        spool_folder = data_dir

    Connection.app = app
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # Viewers queue all the time.
    watched: dict[int, Any] = {}
    server = waitress.create_server(
        app,
        map=watched,
        sockets=list(listeners),
        threads=app.config["SERVER_THREADS"],
        connection_limit=400,
        max_request_body_size=sys.maxsize,  # the pages set a limit for each route
        clear_untrusted_proxy_headers=False,  # or a forwarded request would pass for the screen
        asyncore_use_poll=True,
        ident="bombcal",
    )
    for each in watched.values():
        if isinstance(each, BaseWSGIServer):
            each.channel_class = Connection
    return server
