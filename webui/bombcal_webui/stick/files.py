"""Files on a mounted stick. None is replaced or left half written, and no link is followed."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

_DRAFT = "bombcal-unfinished.part"
_NOT_ON_FAT = re.compile(r'[\x00-\x1f\x7f"*/:<>?\\|]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)
_LONGEST_STEM_BYTES = 200
_HOUSEKEEPING = (".", "$", "System Volume Information", _DRAFT)


@dataclass(frozen=True)
class StickFile:
    name: str
    ref: str  # the stick's name and the path on it: what a form sends as `from_stick`
    is_folder: bool
    size_bytes: int
    modified: datetime


def fat_safe(name: str) -> str:
    """
    >>> fat_safe('Coal 7: "wet"?.csv'), fat_safe("aux.pdf"), fat_safe("../up. ")
    ('Coal 7_ _wet__.csv', '_aux.pdf', '_up')
    """
    plain = Path(_NOT_ON_FAT.sub("_", name).strip(". ") or "file")
    stem = plain.stem.encode(errors="replace")[:_LONGEST_STEM_BYTES].decode(errors="ignore")
    return f"{'_' if _WINDOWS_DEVICE.match(stem) else ''}{stem}{plain.suffix[:10]}"


def _free_name(folder: Path, wanted: str) -> str:
    taken, path = {entry.name.casefold() for entry in folder.iterdir()}, Path(wanted)
    names = (wanted if n == 1 else f"{path.stem} ({n}){path.suffix}" for n in count(1))
    return next(name for name in names if name.casefold() not in taken)


def save(top: Path, name: str, content: Iterable[bytes]) -> str:
    """Returns the name that it got, which it bears only once all of it is on the stick."""
    draft = top / _DRAFT
    draft.unlink(missing_ok=True)  # left on a stick that was pulled out too soon
    try:
        with draft.open("xb") as file:
            file.writelines(content)
            file.flush()
            os.fsync(file.fileno())
        name = _free_name(top, fat_safe(name))
        draft.rename(top / name)
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)
    folder = os.open(top, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
    return name


def find(top: Path, path: str, *, folder: bool = False) -> Path:
    top = top.resolve()
    found = top.joinpath(*path.split("/"))
    with suppress(ValueError, RuntimeError):  # a null byte, or links in a ring
        # Resolving changes any path that has a link or a ".." in it.
        if found.resolve() == found and (found.is_dir() if folder else found.is_file()):
            return found
    raise ValueError(f"{path or 'That'} is not on the stick. Choose again.")


def listing(top: Path, stick_name: str, path: str) -> list[StickFile]:
    """Folders first, and then by name."""
    found = []
    with os.scandir(find(top, path, folder=True)) as entries:
        for entry in entries:
            is_folder = entry.is_dir(follow_symlinks=False)
            is_plain = is_folder or entry.is_file(follow_symlinks=False)
            is_undecodable = any("\ud800" <= letter <= "\udfff" for letter in entry.name)
            if is_plain and not (is_undecodable or entry.name.startswith(_HOUSEKEEPING)):
                facts = entry.stat(follow_symlinks=False)
                ref = "/".join(filter(None, (stick_name, path, entry.name)))
                modified = datetime.fromtimestamp(facts.st_mtime)
                found.append(StickFile(entry.name, ref, is_folder, facts.st_size, modified))
    return sorted(found, key=lambda file: (not file.is_folder, file.name.casefold()))
