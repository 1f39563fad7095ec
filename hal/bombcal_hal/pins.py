"""Switches in and out, on gpiozero. Plain devices only: a PWM or blink thread outlives a hang."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gpiozero import InputDevice, OutputDevice

from bombcal_hal.errors import HardwareError
from bombcal_hal.settings import PinSettings

CONTROLLER_OUTPUTS = ("fire_relay", "heater", "stirrer", "cooling_valve", "buzzer")
GUARD_OUTPUTS = ("ignition_permit", "heater_permit")


class Switches(NamedTuple):
    """The defaults are what broken wires read."""

    lid_closed: bool = False
    key_armed: bool = False
    button_held: bool = False
    estop_clear: bool = False
    fire_relay_open: bool = False
    permit_relay_open: bool = False
    stirrer_running: bool = False


def _claim(kind: Any, name: str, pins: PinSettings, factory: Any) -> Any:
    number = getattr(pins, name)
    try:
        return kind(number, pin_factory=factory)
    except Exception as error:  # Each gpiozero back end has its own exception types.
        raise HardwareError(
            f"Cannot claim GPIO {number} for {name} ({error}). Stop the program that holds it, "
            "or choose another pin."
        ) from error


class InputPins:
    def __init__(self, pins: PinSettings, factory: Any) -> None:
        self._devices = [_claim(InputDevice, name, pins, factory) for name in Switches._fields]

    def read(self) -> Switches:
        return Switches._make([bool(device.pin.state) for device in self._devices])


class OutputPins:
    """Claiming the pins drives them low, whatever a dead process left them at."""

    def __init__(self, names: Sequence[str], pins: PinSettings, factory: Any) -> None:
        self._devices = [_claim(OutputDevice, name, pins, factory) for name in names]
        self._levels: Sequence[bool] = [False] * len(names)

    def write(self, levels: Sequence[bool]) -> None:
        for device, level, before in zip(self._devices, levels, self._levels, strict=True):
            if level != before:
                device.value = level
        self._levels = levels

    def all_off(self) -> None:
        for device in self._devices:
            device.off()
        self._levels = [False] * len(self._devices)
