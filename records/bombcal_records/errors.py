"""What the records refuse. A disk that fails or fills raises OSError instead."""

from pathlib import Path
from typing import Self

from bombcal_calc import InputError


class RecordsError(ValueError):
    """The message names the cause and the cure. Nothing was changed."""

    field = ""  # the name of the input to correct, where one is to blame

    def about(self, field: str) -> Self:
        self.field = field
        return self


class NotFound(RecordsError):
    """There is no run, bomb, calibration or queued sample with that number."""


class WouldLoseResult(InputError):
    """A change was refused for calc's reason, which may quote the rise or the energy."""


class Damaged(RecordsError, OSError):
    """Both a refusal to show and, to the controller's writer, a failing disk."""

    @classmethod
    def at(cls, path: Path, damage: str) -> Self:
        return cls(
            f"{path} is damaged: {damage}. Put back the latest backup with `bombcal restore`, "
            "which keeps the damaged file."
        )
