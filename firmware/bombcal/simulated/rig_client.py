"""The simulated rig's wires and clock, from another process."""

import json
from pathlib import Path
from typing import Any

from bombcal.processes.addresses import connect, look_up
from bombcal_hal.errors import HardwareError


class RigClient:
    def __init__(self, run_dir: Path) -> None:
        try:
            self._stream = connect(look_up(run_dir, "rig"), None)
        except OSError as error:
            raise HardwareError(
                "The simulated rig is not running. Start it first, with `--only rig`."
            ) from error
        self._lines = self._stream.makefile("rb")
        self._woke_s: float | None = None

    def call(self, name: str, *arguments: Any) -> Any:
        try:
            self._stream.sendall(json.dumps([name, arguments]).encode() + b"\n")
            error, result = json.loads(self._lines.readline().decode())
        except (OSError, ValueError) as lost:
            raise HardwareError("The simulated rig has stopped.") from lost
        if error:
            raise OSError(error)
        return result

    def close(self) -> None:
        self._lines.close()
        self._stream.close()

    def now_s(self) -> float:
        woke_s, self._woke_s = self._woke_s, None
        return float(self.call("now_s")) if woke_s is None else woke_s

    def sleep_until(self, time_s: float) -> None:
        self._woke_s = self.call("sleep_until", time_s)

    def spi_transfer(self, chip_select: int, data: list[int]) -> list[int]:
        return list(self.call("spi_transfer", chip_select, data))

    def i2c_write(self, address: int, register: int, data: list[int]) -> None:
        self.call("i2c_write", address, register, data)

    def i2c_read(self, address: int, register: int, length: int) -> list[int]:
        return list(self.call("i2c_read", address, register, length))

    def read_pin(self, pin: int) -> bool:
        return bool(self.call("read_pin", pin))

    def write_pin(self, pin: int, level: bool) -> None:
        self.call("write_pin", pin, level)


def call_rig(run_dir: Path, name: str, *arguments: Any) -> Any:
    """One call on a connection of its own, which makes it safe from any thread."""
    try:
        client = RigClient(run_dir)
    except HardwareError as error:
        raise ConnectionError(str(error)) from error
    try:
        return client.call(name, *arguments)
    finally:
        client.close()
