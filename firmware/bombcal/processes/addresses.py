"""How the processes find each other: a loopback port and a secret, in a file of the run folder.

Any local program or web page can reach a loopback port, so a message without the secret is ignored.
"""

import contextlib
import os
import socket
from pathlib import Path
from typing import NamedTuple

LOOPBACK = "127.0.0.1"


class Address(NamedTuple):
    port: int
    secret: bytes


def write_atomically(path: Path, text: str, *, mode: int = 0o640) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, mode)
        with os.fdopen(descriptor, "w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(descriptor)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def publish(run_dir: Path, name: str, kind: socket.SocketKind) -> tuple[socket.socket, bytes]:
    """Bind a free loopback port and say where it is."""
    bound = socket.socket(socket.AF_INET, kind)
    bound.bind((LOOPBACK, 0))
    if kind == socket.SOCK_STREAM:
        bound.listen()
    secret = os.urandom(16).hex()
    write_atomically(run_dir / f"{name}.address", f"{bound.getsockname()[1]} {secret}")
    return bound, secret.encode()


def look_up(run_dir: Path, name: str) -> Address:
    try:
        port, secret = (run_dir / f"{name}.address").read_bytes().split()
        return Address(int(port), secret)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"No {name} process is running from {run_dir}.") from error


def connect(address: Address, timeout_s: float | None) -> socket.socket:
    """A stream whose first line is the secret."""
    stream = socket.create_connection((LOOPBACK, address.port), timeout_s)
    stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    stream.sendall(address.secret + b"\n")
    return stream


def problem_file(run_dir: Path) -> Path:
    """Where a controller that cannot start says why, for the screen."""
    return run_dir / "controller.problem"


def tell_the_screen(run_dir: Path, cause: str) -> None:
    with contextlib.suppress(OSError):  # The cause itself must still be raised or logged.
        write_atomically(problem_file(run_dir), cause)
