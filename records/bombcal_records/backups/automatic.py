"""Backups that the instrument makes for itself, on its own card."""

import hashlib
import re
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from bombcal_records import clock, verification
from bombcal_records.backups import configuration
from bombcal_records.backups.making import backup
from bombcal_records.health import damage_in
from bombcal_records.storage import files
from bombcal_records.storage.database import reading

FOLDER = "backups"
LATEST_KEPT, EARLIER_DAYS_KEPT = 3, 3
LEAST_GAP_S = 600.0
WEAR_BYTES_PER_S = 20e6 / 3600  # Large records are copied less often, to spare the card.
SPARE_BYTES = 100_000_000  # A backup never takes the room that a run needs.
# A change to any of these comes with a change to the run's own row.
_BULKY = ("readings", "run_details", "results")
_NAME = re.compile(r"(\d+)-(\d{8}-\d{4})-(\d+)-runs-([0-9a-f]+)\.sqlite3")


@dataclass(frozen=True, order=True)
class Automatic:
    number: int  # which orders them, whatever the clock said
    made_at: datetime
    runs: int
    digest: str
    path: Path


def listed(data_dir: Path) -> list[Automatic]:
    """The latest first."""
    found = []
    with suppress(OSError):
        for path in (data_dir / FOLDER).iterdir():
            if name := _NAME.fullmatch(path.name):
                with suppress(ValueError):
                    made_at = datetime.strptime(name[2], "%Y%m%d-%H%M")
                    found.append(Automatic(int(name[1]), made_at, int(name[3]), name[4], path))
    return sorted(found, reverse=True)


def must_wait(data_dir: Path) -> bool:
    """Whether the last one is too recent, or the card too full, for another."""
    live = files.with_companions(data_dir / files.DATABASE_NAME)[:2]
    size_bytes = sum(path.stat().st_size for path in live if path.exists())
    if shutil.disk_usage(data_dir).free < size_bytes + SPARE_BYTES:
        return True
    if not (earlier := listed(data_dir)):
        return False
    last = earlier[0].path.stat()
    return abs(time.time() - last.st_mtime) < max(LEAST_GAP_S, last.st_size / WEAR_BYTES_PER_S)


def back_up_if_changed(data_dir: Path) -> None:
    """Raises Damaged rather than keep a backup that could not be restored."""
    earlier, (runs, digest) = listed(data_dir), _summary(data_dir)
    if digest is None or (earlier and earlier[0].digest == digest):
        return
    if damage := damage_in(data_dir / files.DATABASE_NAME):
        raise damage
    folder, number = data_dir / FOLDER, earlier[0].number + 1 if earlier else 1
    folder.mkdir(exist_ok=True)
    for unfinished in folder.glob(".bombcal-*"):  # left by a power cut
        shutil.rmtree(unfinished)
    backup(data_dir, folder / f"{number}-{clock.now():%Y%m%d-%H%M}-{runs}-runs-{digest}.sqlite3")
    for spare in _spare(listed(data_dir)):
        spare.path.unlink()


def _summary(data_dir: Path) -> tuple[int, str | None]:
    """The number of runs, and a digest of all that is stored: None if nothing has been entered."""
    text = configuration.read(configuration.path_for(data_dir))
    digest, counts = hashlib.sha256(repr(text).encode()), {}
    with reading(data_dir / files.DATABASE_NAME) as connection:
        tables = [name for name in verification.layout(connection) if name not in _BULKY]
        connection.text_factory = bytes
        for table in tables:
            rows = connection.execute(f'SELECT * FROM "{table}"').fetchall()
            digest.update(repr([tuple(row) for row in rows]).encode())
            counts[table] = len(rows)
    entered = any(count for table, count in counts.items() if table != "settings")
    return counts["runs"], digest.hexdigest()[:12] if entered else None


def indispensable(backups: list[Automatic]) -> list[Automatic]:
    """The latest, and the fullest, so that records which were emptied cannot push that out."""
    return backups[:1] + sorted(backups, key=lambda one: (one.runs, one.number))[-1:]


def _spare(backups: list[Automatic]) -> list[Automatic]:
    kept = {*backups[:LATEST_KEPT], *indispensable(backups)}
    days = {one.made_at.date() for one in backups[:LATEST_KEPT]}
    wanted = len(days) + EARLIER_DAYS_KEPT
    for one in backups:
        if one.made_at.date() not in days and len(days) < wanted:
            days.add(one.made_at.date())
            kept.add(one)
    return [one for one in backups if one not in kept]
