"""A USB stick, in place of the downloads and file dialogs that the kiosk's browser lacks."""

from bombcal_webui.stick.picking import backups_on_sticks, take_picked_files
from bombcal_webui.stick.sockets import Stick, Sticks, UsbSockets, uses_stick

__all__ = [
    "Stick",
    "Sticks",
    "UsbSockets",
    "backups_on_sticks",
    "take_picked_files",
    "uses_stick",
]
