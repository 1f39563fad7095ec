"""What the records refuse. A disk that fails or fills raises OSError instead."""


class RecordsError(ValueError):
    """The message names the cause and the cure. Nothing was changed."""


class NotFound(RecordsError):
    """There is no run, bomb, calibration or queued sample with that number."""
