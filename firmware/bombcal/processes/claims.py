"""One process of each role to a folder. The system lets go of a claim when its process ends."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from bombcal.config import Config

SUPERVISOR = "supervisor"
_SUPERVISED = ("controller", "web", "guard", "rig")
_USE_THE_RECORDS = (SUPERVISOR, "controller", "web")


class AlreadyRunning(ValueError):
    """Nothing of the first one has been touched."""


@contextmanager
def claim(config: Config, role: str) -> Iterator[None]:
    """A supervisor is also refused while any process that it would start is running."""
    with ExitStack() as held:
        _take(held, config, role)
        for other in _SUPERVISED if role == SUPERVISOR else ():
            with ExitStack() as trial:
                _take(trial, config, other)
        yield


def _take(held: ExitStack, config: Config, role: str) -> None:
    folders = [config.data_dir] * (role in _USE_THE_RECORDS) + [config.run_dir]
    for folder in dict.fromkeys(folder.resolve() for folder in folders):
        if (descriptor := _opened(folder / f".{role}.lock")) is None:
            continue
        held.callback(os.close, descriptor)
        if not _locked(descriptor):
            part = "" if role == SUPERVISOR else f"'s {role} process"
            raise AlreadyRunning(
                f"bombcal{part} is already running from {folder}, and is left as it is. Use that "
                "one, or stop it first. A second instrument needs its own data_dir and run_dir."
            )


def _opened(path: Path) -> int | None:
    """None on a disk that takes no file: the screen must come up there too."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        return os.open(path, os.O_RDONLY | os.O_CREAT, 0o644)
    return None


def _locked(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # a network share that has no locks
        pass
    return True
