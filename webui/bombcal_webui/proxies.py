"""Where a request really comes from, when a reverse proxy may stand in between."""

import re
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from flask import Flask, current_app, request
from flask.sessions import SecureCookieSessionInterface
from werkzeug.http import parse_options_header

_FORWARDING_HEADER = re.compile(
    r".*forwarded.*|.*(client|real|connecting|originating|remote)-(ip|addr).*|via|cdn-loop"
    r"|x-(scheme|host|url-scheme)|x-(original|envoy|proxy).*|tailscale-.*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Proxy:
    """What the owner has said of theirs. One on this computer has a port of its own."""

    url: str | None = None
    port: int | None = None
    address: str | None = None


def _proxy() -> Proxy:
    configured: Proxy = current_app.extensions["proxy"]
    return configured


def _parsed(address: str | None) -> IPv4Address | IPv6Address | None:
    """A socket that serves both families gives IPv4 clients as ::ffff:a.b.c.d."""
    try:
        parsed = ip_address(address or "")
    except ValueError:
        return None
    return (parsed.ipv4_mapped if isinstance(parsed, IPv6Address) else None) or parsed


def is_loopback(address: str | None) -> bool:
    parsed = _parsed(address)
    return parsed is not None and parsed.is_loopback


def _by_configured_proxy() -> bool:
    site = urlsplit(_proxy().url or "").netloc.lower()
    for_its_site = bool(site) and request.headers.get("Host", "").lower() == site
    return for_its_site or request.environ.get("SERVER_PORT") == str(_proxy().port)


def is_forwarded() -> bool:
    names = (name for name, _ in request.headers)
    return _by_configured_proxy() or any(map(_FORWARDING_HEADER.fullmatch, names))


def _last_hop(header: str, parameter: str) -> str:
    """A proxy appends to what its client sent, so only the last entry is the proxy's own word."""
    if header in request.headers:
        return request.headers[header].rpartition(",")[2].strip()
    hop = request.headers.get("Forwarded", "").rpartition(",")[2]
    return parse_options_header(f"hop; {hop}")[1].get(parameter, "")


def client() -> str:
    """Whom a log-in try is counted against. No header can name the instrument's own screen."""
    peer = _parsed(request.remote_addr)
    if peer is None or not is_forwarded():
        return str(peer)
    if not (peer.is_loopback or peer == _parsed(_proxy().address)):
        return str(peer)
    named = _last_hop("X-Forwarded-For", "for") or request.headers.get("X-Real-IP", "")
    behind = _parsed(named) or _parsed(re.sub(r":\d+$", "", named).strip("[]"))  # with its port
    return str(behind) if behind and not behind.is_loopback else "the proxy"


def came_by_https() -> bool:
    """Anyone is believed: another site's page cannot make a browser send this header."""
    return request.is_secure or _last_hop("X-Forwarded-Proto", "proto").lower() == "https"


def proxy_host_name() -> str | None:
    return urlsplit(_proxy().url or "").hostname


def own_origins() -> list[str]:
    """As a browser that shows these pages would name them: in lower case, with no usual port."""
    origins = [f"{'https' if came_by_https() else 'http'}://{request.host}"]
    is_remote = not is_loopback(request.remote_addr)
    if (url := _proxy().url) and (is_remote or is_forwarded()):
        origins.append(url.rstrip("/"))
    return [
        origin.removesuffix(":443" if origin.startswith("https:") else ":80")
        for origin in map(str.lower, origins)
    ]


class SessionCookie(SecureCookieSessionInterface):
    """A log-in made over HTTPS is never sent in the clear.

    It has a name of its own, or a browser would refuse a later log-in over plain HTTP.
    """

    def get_cookie_secure(self, app: Flask) -> bool:
        has_https = (_proxy().url or "").lower().startswith("https:")
        return came_by_https() or (has_https and _by_configured_proxy())

    def get_cookie_name(self, app: Flask) -> str:
        return "bombcal-https" if self.get_cookie_secure(app) else "bombcal"
