"""NetworkManager's objects on D-Bus.

Not nmcli: any user can read a command's arguments, and a network's name may be any bytes.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from jeepney import DBusAddress, MatchRule, Message, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import DBusErrorResponse, unwrap_msg

SERVICE = "org.freedesktop.NetworkManager"
ROOT = "/org/freedesktop/NetworkManager"
NOTHING = "/"
_PROPERTIES = "org.freedesktop.DBus.Properties"
_TIMEOUT_S = 25.0
_NOT_RUNNING = "NetworkManager is not running on this computer. Switch it off and on again."


class Gone(OSError):
    """Access points and connections come and go while they are being read."""


def open_system_bus() -> Any:
    try:
        return open_dbus_connection("SYSTEM")
    except (OSError, ValueError) as error:
        raise OSError(_NOT_RUNNING) from error


class Bus:
    """An interface is named by what follows the service's own name, as in `.Device`."""

    def __init__(self, connection: Any) -> None:
        self._connection = connection

    def call(self, path: str, method: str, signature: str = "", *arguments: object) -> Any:
        """The first value returned, if any."""
        interface, _, member = method.rpartition(".")
        return self._call(path, SERVICE + interface, member, signature, *arguments)

    def read(self, path: str, interface: str = "") -> dict[str, Any]:
        return plain(self._call(path, _PROPERTIES, "GetAll", "s", SERVICE + interface))

    def switch_on(self, name: str) -> None:
        self._call(ROOT, _PROPERTIES, "Set", "ssv", SERVICE, name, ("b", True))

    @contextmanager
    def state_changes(self, device: str) -> Iterator[Callable[[float], tuple[int, int, int]]]:
        """Gives a way to await the next new state, old state and reason, or a TimeoutError."""
        interface = f"{SERVICE}.Device"
        rule = MatchRule(type="signal", path=device, interface=interface, member="StateChanged")
        self._send(message_bus.AddMatch(rule))
        with self._connection.filter(rule, bufsize=64) as queue:
            yield lambda wait_s: self._connection.recv_until_filtered(queue, timeout=wait_s).body

    def _call(self, path: str, interface: str, member: str, signature: str, *body: object) -> Any:
        address = DBusAddress(path, SERVICE, interface)
        return self._send(new_method_call(address, member, signature or None, body))

    def _send(self, message: Message) -> Any:
        try:
            body = unwrap_msg(self._connection.send_and_get_reply(message, timeout=_TIMEOUT_S))
        except TimeoutError:
            raise OSError("NetworkManager did not answer. Try again.") from None
        except DBusErrorResponse as error:
            raise _in_words(str(error.name).rpartition(".")[2], error.data) from None
        return body[0] if body else None


def plain(variants: dict[str, tuple[str, Any]]) -> dict[str, Any]:
    return {name: value for name, (_signature, value) in variants.items()}


def _in_words(kind: str, details: tuple[object, ...]) -> OSError:
    if kind in ("UnknownObject", "UnknownMethod"):
        return Gone("The network changed meanwhile. Try again.")
    if kind in ("ServiceUnknown", "NameHasNoOwner"):
        return OSError(_NOT_RUNNING)
    if kind in ("PermissionDenied", "AccessDenied"):
        return OSError("bombcal may not change this computer's network. Run its installer again.")
    return OSError(f"NetworkManager refused: {details[0] if details else kind}")
