"""What must not be forgotten about the bomb, in a file beside the records.

The records hold it too, but they may be damaged or replaced.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bombcal.processes.addresses import write_atomically
from bombcal_records.backups.restoring import BOMB_STATE

FILE_NAME = "bomb-state.json"


def told_by(learned: Mapping[str, Any]) -> dict[str, Any]:
    return {key: learned[key] for key in BOMB_STATE if learned.get(key)}


def keep(data_dir: Path, learned: Mapping[str, Any]) -> None:
    """The file exists only while there is something to tell."""
    if not (state := told_by(learned)):
        (data_dir / FILE_NAME).unlink(missing_ok=True)
    elif (text := json.dumps(state)) != kept(data_dir):
        write_atomically(data_dir / FILE_NAME, text)


def kept(data_dir: Path) -> str | None:
    """The file's text, which is empty if it is there but cannot be read."""
    try:
        return (data_dir / FILE_NAME).read_text("utf-8", "replace")
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError:
        return ""
