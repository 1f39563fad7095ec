"""The sockets on which the pages are served."""

import socket
import sys
from ipaddress import ip_address

from bombcal.processes.addresses import LOOPBACK


def listen(host: str, port: int) -> socket.socket:
    """On "::" it serves IPv4 too."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        both = family == socket.AF_INET6 and socket.has_dualstack_ipv6()
        return socket.create_server((host, port), family=family, backlog=128, dualstack_ipv6=both)
    except OSError as error:
        raise OSError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another port."
        ) from error


def beside(listener: socket.socket, proxy_port: int | None) -> list[socket.socket]:
    """Loopback for the instrument's own screen, if `listener` leaves that out, and for a proxy.

    One that cannot be had is only reported, so that the pages still come up.
    """
    host, port = listener.getsockname()[:2]
    ports = [] if host == LOOPBACK or ip_address(host).is_unspecified else [port]
    opened = []
    for each in filter(None, (*ports, proxy_port)):
        try:
            opened.append(listen(LOOPBACK, each))
        except OSError as error:
            print(error, file=sys.stderr)
    return opened
