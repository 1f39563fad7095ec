"""Ending a class's lock without a password, for whoever has a terminal or can take out the card."""

from contextlib import suppress
from pathlib import Path

from bombcal_records import Store
from bombcal_records.storage import files

BOOT_PARTITION = Path("/boot/firmware")
_OBEYED = ".show-results-obeyed"


def show_results(store: Store) -> None:
    store.classes.end()
    store.change_preferences(hide_results=False)


def obey_the_card(store: Store, boot_partition: Path = BOOT_PARTITION) -> None:
    """We cannot delete a show-results file from there, so each text in one counts only once."""
    note = store.data_dir / _OBEYED
    with suppress(OSError):  # With records that fail, it is tried again at the next start.
        asked = [path.read_bytes() for path in sorted(boot_partition.glob("show-results*"))]
        if not asked:
            note.unlink(missing_ok=True)
        elif not (note.exists() and note.read_bytes() == b"".join(asked)):
            show_results(store)
            files.write_whole(note, b"".join(asked))
