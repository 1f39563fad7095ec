"""What is wrong with the records, and the damaged parts that have been set aside."""

import hashlib
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from bombcal_records import verification
from bombcal_records.errors import Damaged, Unusable
from bombcal_records.lab.preferences import Preferences
from bombcal_records.storage import causes, codec, files, schema, settings
from bombcal_records.storage.database import Database, reading

SET_ASIDE = "set-aside"
_UNREAD = ".unread"
_PREFERENCES = [field.name for field in fields(Preferences)]


class Health:
    def __init__(self, database: Database) -> None:
        self._database, self._data_dir = database, database.path.parent

    def trouble(self) -> Unusable | None:
        """Quick enough for every page. Damage deep in the file shows once it has been met."""
        try:
            with causes.explained(self._database.path):
                self._database.rows("SELECT count(*) FROM settings")
                return self._database.trouble or causes.of_card(self._database.path)
        except Unusable as trouble:
            return trouble

    def check(self) -> None:
        """Read the whole file, so that `trouble` knows. No other thread waits for it."""
        self.trouble()  # which takes up a file that has been restored
        with suppress(Unusable):
            self._database.trouble = damage_in(self._database.path)

    def last_restore(self) -> dict[str, Any]:
        """It differs after each restore. Its `kept` names the file that undoes it."""
        return settings.members(settings.text(self._database, settings.LAST_RESTORE)) or {}

    def stored_memory(self) -> str | None:
        """The instrument's memory as it is stored, sound or not."""
        return settings.text(self._database, settings.MEMORY)

    def preferences(self) -> Preferences:
        """Those that are damaged are set aside, and take their defaults."""
        if (text := settings.text(self._database, settings.PREFERENCES)) is None:
            return Preferences()
        sound, lost = salvaged_preferences(text)
        if lost is None:
            return codec.loads(Preferences, text)
        # Damage must not show a class its results, nor lock out a lab that has no log-in.
        locked = bool(self._database.rows("SELECT 1 FROM operators"))
        careful = {"hide_results": locked, "watching_needs_login": locked, "first_start_done": True}
        mended = codec.loads(Preferences, codec.dumps(careful | sound))
        with suppress(OSError):
            set_aside(self._data_dir, "preferences", text.encode(), lost)
            settings.save(self._database, settings.PREFERENCES, mended)
        return mended


def salvaged_preferences(text: str) -> tuple[dict[str, Any], str | None]:
    """Those that are sound, and what to tell the operator if any is not."""

    def check(name: str, value: object) -> None:
        codec.loads(Preferences, codec.dumps({name: value}))

    with suppress(ValueError, TypeError):
        whole = settings.members(text)
        if whole is not None and whole.keys() <= {*_PREFERENCES}:
            codec.loads(Preferences, text)
            return whole, None
    sound, _ = settings.salvage(text, _PREFERENCES, check)
    lost = ", ".join(name.replace("_", " ") for name in _PREFERENCES if name not in sound)
    return sound, f"The stored preferences were damaged. Check under Settings: {lost or 'all'}."


def damage_in(path: Path) -> Damaged | None:
    """Raises Unusable if the card does not let it be read."""
    try:
        with reading(path) as connection:
            found = files.damage(connection)
            if not found and causes.format_of(connection, path) == len(schema.MIGRATIONS):
                found = verification.contents_problem(connection)
    except Damaged as damage:
        return damage
    return causes.damaged(path, found) if found else None


def set_aside(data_dir: Path, what: str, content: bytes, message: str) -> None:
    """Keep a damaged part as it was found, and the message until an operator has read it."""
    kept = data_dir / SET_ASIDE / f"{what}-{hashlib.sha256(content).hexdigest()[:8]}.txt"
    kept.parent.mkdir(exist_ok=True)
    files.write_whole(kept, content)
    note = f"{message} What was found is kept as {SET_ASIDE}/{kept.name}."
    files.write_whole(kept.with_suffix(_UNREAD), note.encode())


def unread_notes(data_dir: Path) -> list[str]:
    with suppress(OSError):
        notes = sorted((data_dir / SET_ASIDE).glob(f"*{_UNREAD}"))
        return [note.read_text("utf-8", "replace") for note in notes]
    return []


def mark_notes_read(data_dir: Path) -> None:
    for note in (data_dir / SET_ASIDE).glob(f"*{_UNREAD}"):
        note.unlink(missing_ok=True)
