"""Checks on every request, whoever sends it: host name, origin, and room for an abort."""

import re
from threading import BoundedSemaphore
from urllib.parse import urlsplit

from flask import Response, g, request
from werkzeug.exceptions import BadRequest, Forbidden, ServiceUnavailable

from bombcal_webui import proxies
from bombcal_webui.access import READING_METHODS
from bombcal_webui.viewed import viewed

# Nobody can register a name under these, so no other site can point one at this device. They
# are reserved, or no part of the public DNS, but for fritz.box, which is its router maker's.
_LOCAL_SUFFIXES = (
    "local", "home.arpa", "internal", "home", "corp", "lan", "localdomain", "intranet",
    "fritz.box", "speedport.ip",
)  # fmt: skip

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Untrusted(Forbidden):
    """Another site made the browser ask. It gets a bare answer, not a page."""


class UnknownHost(BadRequest):
    """The name may be another site's, pointed at this device."""


def check_host() -> None:
    try:
        name = (urlsplit(f"//{request.host}").hostname or "").rstrip(".")
    except ValueError:
        name = ""
    if name in ("localhost", proxies.proxy_host_name()) or proxies.is_loopback(name):
        return
    known = [each.lower() for each in viewed().device.host_names()]
    if name not in known and not any(_is_local_alias(name, each) for each in known):
        raise UnknownHost(
            "Unknown host name. Use the address on the instrument's screen, or add the name to "
            "web.host_names in its configuration."
        )


def _is_local_alias(name: str, known: str) -> bool:
    """A router adds its own suffix, and Avahi counts up from -2 when the name is taken."""
    if not known.endswith(".local"):
        return False
    stem = re.sub(r"(-[0-9]+)?\.local$", "", known)
    label, _, suffix = name.partition(".")
    return suffix in _LOCAL_SUFFIXES and bool(re.fullmatch(rf"{re.escape(stem)}(-[0-9]+)?", label))


def check_origin() -> None:
    headers, own = request.headers, proxies.own_origins()
    foreign = headers.get("Origin", own[0]).lower() not in own
    followed_a_link = request.method in READING_METHODS and (
        headers.get("Sec-Fetch-Dest", "document") == "document"
    )
    if not followed_a_link:
        foreign |= headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
        referer = f"{headers.get('Referer', own[0])}/".lower()
        foreign |= not any(referer.startswith(f"{origin}/") for origin in own)
    if foreign:
        raise Untrusted(
            "Requests from other sites are refused. Behind a proxy, set web.proxy_url in the "
            "configuration, and point a proxy on this computer at web.proxy_port."
        )


def add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response


class AbortLane:
    """Keeps one server thread free for an abort, even when a stalled disk holds all the others."""

    _PATIENCE_S = 2.0

    def __init__(self, server_threads: int) -> None:
        self._places = BoundedSemaphore(server_threads - 1)
        self._jammed = False

    def enter(self) -> None:
        if request.endpoint in ("static", "run.abort", "api.abort"):
            return
        g.in_lane = self._places.acquire(timeout=0 if self._jammed else self._PATIENCE_S)
        self._jammed = not g.in_lane
        if not g.in_lane:
            raise Jammed("The instrument is busy. Try again in a moment.", retry_after=2)

    def leave(self, _error: BaseException | None) -> None:
        if g.pop("in_lane", False):
            self._places.release()


class Jammed(ServiceUnavailable):
    """Answered without a page, since a page would read the database."""
