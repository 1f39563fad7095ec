"""What these pages have in common: whose computer it is, and its refusals."""

from collections.abc import Iterator
from contextlib import contextmanager

from werkzeug.exceptions import NotFound

from bombcal_control.messages import Notice
from bombcal_webui.appliance import Appliance
from bombcal_webui.viewed import Refused, viewed


def require_own_computer() -> None:
    if not viewed().own_computer:
        raise NotFound("bombcal leaves this computer's clock and power alone.")


def appliance() -> Appliance:
    found = viewed().appliance
    if found is None:
        raise NotFound("bombcal leaves this computer's network, name and time zone alone.")
    return found


@contextmanager
def refused_as(code: str, message: str) -> Iterator[None]:
    """The cause goes to the operator alone. An OSError left to itself would be logged."""
    try:
        yield
    except OSError as error:
        cause = str(error).removeprefix(f"{message.rstrip('.')}: ")
        raise Refused(Notice(code, message, cause[:1].upper() + cause[1:])) from error
