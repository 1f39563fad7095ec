"""One file that holds the whole instrument."""

import os
from pathlib import Path

from bombcal_records import clock
from bombcal_records.backups import configuration
from bombcal_records.errors import NotFound, RecordsError
from bombcal_records.storage import causes, codec, files, schema, settings
from bombcal_records.storage.database import reading, was_begun


def backup(data_dir: Path, target: Path) -> None:
    """Write the records and the configuration to one file, even during a run.

    Only a backup is ever overwritten.
    """
    live = data_dir / files.DATABASE_NAME
    if not (os.path.lexists(live) or was_begun(data_dir)):
        raise NotFound(f"There are no records in {data_dir}. Check the folder.")
    if not target.parent.is_dir():
        raise RecordsError(f"There is no folder {target.parent}. Make it, or choose another.")
    if _holds_something_else(target, live):
        raise RecordsError(f"{target} is in use, and not by a backup. Choose another name.")
    with reading(live):  # Records that are emptied or foreign must not replace a good backup.
        pass
    text = configuration.read(configuration.path_for(data_dir))
    carried = codec.dumps({"made_at": clock.now(), "text": text})
    with causes.explained(live, writing=target):
        files.copy_database(live, target, {settings.CONFIGURATION: carried})


def _holds_something_else(target: Path, live: Path) -> bool:
    if target.resolve() in files.with_companions(live.resolve()):
        return True
    if not target.is_file():
        return target.exists()
    if not target.stat().st_size:
        return False
    with target.open("rb") as file:
        header = file.read(72)
    return files.is_live(header) or int.from_bytes(header[68:]) != schema.APPLICATION_ID
