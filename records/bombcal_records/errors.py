"""What the records refuse. A disk that fails or fills raises OSError instead."""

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


class Unusable(OSError):
    """The records cannot be used. Unless they are `Damaged`, the fault is the card's."""

    def __init__(self, cause: str, detail: str = "", cure: str = "") -> None:
        super().__init__(" ".join(filter(None, (cause, detail, cure))))
        self.cause, self.detail, self.cure = cause, detail, cure


class Damaged(RecordsError, Unusable):
    """Both a refusal to show and, to the controller's writer, a failing disk.

    The file is not this instrument's sound records, so a restore sets it aside.
    """

    def __init__(self, cause: str, detail: str = "", cure: str = "") -> None:
        cure = f"{cure} Restore the latest backup: nothing is deleted.".strip()
        Unusable.__init__(self, cause, detail, cure)

    def __str__(self) -> str:
        return f"{self.args[0]} Use More, Backup on the screen, or `bombcal restore`."
