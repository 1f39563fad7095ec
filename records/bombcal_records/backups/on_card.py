"""The backups on the instrument's own card, which a page may name to have one restored."""

import secrets
import shutil
from contextlib import suppress
from pathlib import Path
from typing import IO

from bombcal_records.backups import automatic
from bombcal_records.errors import NotFound
from bombcal_records.storage import causes, files

WAITING = "waiting-*.sqlite3"


def receive(data_dir: Path, upload: IO[bytes]) -> Path:
    """Hold a file until its restore is confirmed. A new one takes the place of the last."""
    with causes.explained(data_dir / files.DATABASE_NAME):
        data_dir.mkdir(parents=True, exist_ok=True)
        discard_received(data_dir)
        path = data_dir / WAITING.replace("*", secrets.token_hex(8))
        with files.scratch_file(data_dir) as partial:
            partial.touch(mode=0o600)
            with partial.open("wb") as file:
                shutil.copyfileobj(upload, file)
            return partial.replace(path)


def discard_received(data_dir: Path) -> None:
    with suppress(OSError):
        for path in data_dir.glob(WAITING):
            path.unlink()


def named(data_dir: Path, name: str) -> Path:
    automatics = [one.path for one in automatic.listed(data_dir)]
    for path in (*automatics, *data_dir.glob("replaced-*.sqlite3"), *data_dir.glob(WAITING)):
        if path.name == name:
            return path
    raise NotFound("That backup is no longer on the card. Choose one again.")
