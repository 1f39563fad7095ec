"""Copies that the instrument can do without, which an owner may delete to make room."""

import re
import shutil
import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from bombcal_records.backups import automatic, on_card
from bombcal_records.storage import causes, files

_REPLACED = re.compile(r"replaced-(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)\d\d-\d+\.sqlite3")
_IN_USE_S = 600.0  # A younger scratch folder may be another process's work.


@dataclass(frozen=True)
class Spare:
    about: str
    paths: list[Path]
    may_be_only_copy: bool = False  # of the runs made between a backup and its restore

    @property
    def name(self) -> str:
        return self.paths[0].name

    @property
    def size_bytes(self) -> int:
        within = (each for path in self.paths for each in (path, *path.rglob("*")))
        return sum(each.stat().st_size for each in within if each.is_file())


def copies(data_dir: Path) -> list[Spare]:
    """Never the records, the latest automatic backup or the fullest."""
    return [*_replaced(data_dir), *_automatic(data_dir), *_left_over(data_dir)]


def delete(data_dir: Path, names: Collection[str]) -> int:
    """Returns the bytes freed. A name that is no spare copy's is passed over."""
    freed_bytes = 0
    with causes.explained(data_dir / files.DATABASE_NAME):
        for spare in copies(data_dir):
            if spare.name in names:
                freed_bytes += spare.size_bytes
                for path in spare.paths:
                    if path.is_dir() and not path.is_symlink():
                        shutil.rmtree(path)
                    else:
                        path.unlink(missing_ok=True)
    return freed_bytes


def _replaced(data_dir: Path) -> Iterator[Spare]:
    for path in sorted(data_dir.glob("replaced-*"), reverse=True):
        if found := _REPLACED.fullmatch(path.name):
            about = "Records replaced on {}-{}-{} {}:{}".format(*found.groups())
            yield Spare(about, [*files.with_companions(path), path.with_suffix(".toml")], True)


def _automatic(data_dir: Path) -> Iterator[Spare]:
    backups = automatic.listed(data_dir)
    for one in backups:
        if one not in automatic.indispensable(backups):
            yield Spare(f"Automatic backup of {one.made_at:%Y-%m-%d %H:%M}", [one.path])


def _left_over(data_dir: Path) -> Iterator[Spare]:
    for path in sorted(data_dir.glob("records-format-*.sqlite3")):
        yield Spare("Records as they were before an upgrade", [path])
    for path in data_dir.glob(on_card.WAITING):
        yield Spare("A backup that was chosen, but not restored", [path])
    for path in (*data_dir.glob(".bombcal-*"), *data_dir.glob(f"{automatic.FOLDER}/.bombcal-*")):
        if abs(time.time() - path.stat().st_mtime) > _IN_USE_S:
            yield Spare("A copy that was never finished", [path])
