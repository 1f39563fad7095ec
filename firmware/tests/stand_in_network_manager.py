"""NetworkManager and the air around it, behind a stand-in for jeepney's connection.

Every message is turned to bytes and back, so a wrong signature fails as it would on the bus.
"""

from collections import deque
from contextlib import contextmanager
from itertools import count

from jeepney import DBusAddress, HeaderFields, Message, new_error, new_method_return, new_signal

NM, ROOT = "org.freedesktop.NetworkManager", "/org/freedesktop/NetworkManager"
WIFI, ACTIVE = f"{ROOT}/Devices/2", f"{ROOT}/ActiveConnection/1"
WPA2, ENTERPRISE, WPA3 = 0x188, 0x288, 0x488


def over_the_wire(message):
    return Message.from_buffer(message.serialise(serial=1))


class NetworkManager:
    def __init__(self):
        self.air = []  # name, signal, flags, password, hidden
        self.profiles, self.active = {}, None
        self.has_wifi, self.radio_on, self.refusal, self.scans = True, False, None, 0
        self._numbers, self._signals, self._subscribed = count(1), deque(), False

    def add_router(self, ssid, password=None, *, signal=60, flags=WPA2, hidden=False):
        self.air.append((ssid, signal, flags if password else 0, password, hidden))

    def setting(self, path, group, name):
        return self.profiles[path].get(group, {}).get(name, (None, None))[1]

    def ssids(self):
        return [self.setting(path, "802-11-wireless", "ssid") for path in self.profiles]

    def joined(self):
        return self.active and self.setting(self.active, "802-11-wireless", "ssid")

    # jeepney's side

    def close(self):
        self._subscribed = False

    @contextmanager
    def filter(self, rule, *, bufsize):
        self._rule, self._signals = rule, deque(maxlen=bufsize)
        yield self._signals

    def recv_until_filtered(self, queue, *, timeout):
        if not queue:
            raise TimeoutError
        return queue.popleft()

    def send_and_get_reply(self, message, *, timeout):
        call = over_the_wire(message)
        fields = call.header.fields
        method = f"{fields[HeaderFields.interface]}.{fields[HeaderFields.member]}".removeprefix(NM)
        if self.refusal:
            return new_error(call, self.refusal, "s", ("refused",))
        answer = self._answer(fields[HeaderFields.path], method, *call.body)
        signature, *body = answer or (None,)
        return over_the_wire(new_method_return(call, signature, tuple(body)))

    # NetworkManager's side

    def _answer(self, path, method, *arguments):
        match method:
            case "org.freedesktop.DBus.AddMatch":
                self._subscribed = True
            case "org.freedesktop.DBus.Properties.GetAll":
                return "a{sv}", self._properties(path, arguments[0].removeprefix(NM))
            case "org.freedesktop.DBus.Properties.Set":
                assert arguments == (NM, "WirelessEnabled", ("b", True))
                self.radio_on = True
            case ".GetDevices":
                return "ao", [f"{ROOT}/Devices/1", *[WIFI] * self.has_wifi]
            case ".Device.Wireless.RequestScan":
                self.scans += 1
            case ".Device.Wireless.GetAllAccessPoints":
                return "ao", [
                    f"{ROOT}/AccessPoint/{n}" for n in range(len(self.air) * self.radio_on)
                ]
            case ".Settings.ListConnections":
                return "ao", list(self.profiles)
            case ".Settings.AddConnection":
                self.profiles[path := f"{ROOT}/Settings/{next(self._numbers)}"] = arguments[0]
                return "o", path
            case ".Settings.Connection.GetSettings":
                shown = self.profiles[path].items()
                return "a{sa{sv}}", {
                    g: {k: v for k, v in s.items() if k != "psk"} for g, s in shown
                }
            case ".Settings.Connection.GetSecrets":
                return "a{sa{sv}}", {
                    arguments[0]: {"psk": self.profiles[path][arguments[0]]["psk"]}
                }
            case ".Settings.Connection.Delete":
                del self.profiles[path]
                self.active = None if self.active == path else self.active
            case ".ActivateConnection":
                self._activate(arguments[0])
                return "o", ACTIVE
            case ".DeactivateConnection":
                assert arguments == (ACTIVE,)
                self.active = None
            case _:
                raise AssertionError(f"NetworkManager has no {method}")
        return None

    def _properties(self, path, interface):
        match interface:
            case "":
                return {"WirelessEnabled": ("b", self.radio_on)}
            case ".Device":
                return {
                    "DeviceType": ("u", 2 if path == WIFI else 1),
                    "State": ("u", 100 if self.active else 30 if self.radio_on else 20),
                    "ActiveConnection": ("o", ACTIVE if self.active else "/"),
                    "Ip4Config": ("o", f"{ROOT}/IP4Config/1"),
                }
            case ".Device.Wireless":
                return {"LastScan": ("x", self.scans)}
            case ".Connection.Active":
                return {"Connection": ("o", self.active)}
            case ".IP4Config":
                # The real one lists it only a moment after the activation.
                listed, self._addresses = self._addresses, [{"address": ("s", "10.42.0.1")}]
                return {"AddressData": ("aa{sv}", listed)}
        assert interface == ".AccessPoint"
        ssid, signal, flags, _, hidden = self.air[int(path.rpartition("/")[2])]
        numbers = {"Flags": bool(flags), "WpaFlags": 0, "RsnFlags": flags, "Mode": 2}
        named = {"Ssid": ("ay", b"" if hidden else ssid), "Strength": ("y", signal)}
        return named | {name: ("u", int(value)) for name, value in numbers.items()}

    def _failure(self, path):
        keys = ("ssid", "mode", "hidden")
        ssid, mode, probes = (self.setting(path, "802-11-wireless", key) for key in keys)
        if mode == "ap":
            return 0
        kind, psk = (self.setting(path, "802-11-wireless-security", k) for k in ("key-mgmt", "psk"))
        for name, _, flags, password, hidden in self.air:
            fits = kind == {0: None, WPA2: "wpa-psk", WPA3: "sae"}.get(flags, "wpa-eap")
            if name == ssid and fits and (probes or not hidden):
                return 0 if psk == password else 7
        return 53

    def _activate(self, path):
        assert self.radio_on
        reason = self._failure(path)
        leaving = [(110, 60), (30, 60)] if self.active else []
        ending = [(120, reason), (30, 0)] if reason else [(70, 0), (100, 0)]
        self.active, self._addresses = None if reason else path, []
        for state, why in [*leaving, (40, 0), (50, 0), (60, 0), *ending]:
            device = DBusAddress(WIFI, interface=f"{NM}.Device")
            signal = over_the_wire(new_signal(device, "StateChanged", "uuu", (state, 0, why)))
            if self._subscribed and self._rule.matches(signal):
                self._signals.append(signal)
