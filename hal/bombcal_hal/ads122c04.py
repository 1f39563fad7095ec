"""ADS122C04 on smbus2, measuring a thermistor against a reference resistor.

50 µA leaves AIN3 and passes through the probe and then the reference, so the current cancels.
AIN1 and AIN0 sense the probe. Gain 1 keeps a 10 kohm thermistor in range down to 7 °C.
"""

from binascii import crc_hqx

from bombcal_hal import errors
from bombcal_hal.buses import I2cBus
from bombcal_hal.errors import SensorFault

RESET, START, READ_DATA, READ_REGISTER, WRITE_REGISTER = 0x06, 0x08, 0x10, 0x20, 0x40
DATA_READY = 0x80
FULL_SCALE = 1 << 23
REGISTERS = (
    0x31,  # AIN1 against AIN0, gain 1, amplifier bypassed
    0x0A,  # 20 a second, which rejects 50 and 60 Hz; continuous; external reference
    0x62,  # conversion counter, CRC, 50 µA
    0x80,  # the current leaves by AIN3
)
QUIET_S = 0.025  # no result comes this soon after the last, so spare the bus
STALLED_S = 0.25


class Ads122c04:
    name = "ADS122C04"

    def __init__(self, bus: I2cBus, *, address: int, reference_ohm: float) -> None:
        self._bus, self._address = bus, address
        self._ohm_per_code = reference_ohm / FULL_SCALE
        self._setup_step: int | None = 0
        self._counter = 0
        self._result_s = 0.0

    def is_present(self) -> bool:
        """There is no ID register: write the configuration and read it back."""
        self.restart()
        try:
            return self._configure()
        except OSError:
            return False

    def restart(self) -> None:
        self._setup_step = 0

    def read_ohm(self, now_s: float) -> float | None:
        """A conversion not yet seen, or None."""
        if self._setup_step is not None:
            self._set_up(now_s)
            return None
        if now_s - self._result_s < QUIET_S:
            return None
        frame = self._frame()
        if crc_hqx(frame, 0xFFFF):  # Over the data and its own CRC, the remainder is zero.
            raise self._fault(errors.GLITCH if self._holds(2) else errors.RESET)
        if frame[0] == self._counter:
            if now_s - self._result_s > STALLED_S:
                raise self._fault(errors.FROZEN)
            return None
        self._counter, self._result_s = frame[0], now_s
        if not self._holds(self._counter % len(REGISTERS)):
            raise self._fault(errors.RESET)
        return int.from_bytes(frame[1:4], signed=True) * self._ohm_per_code

    def _set_up(self, now_s: float) -> None:
        if self._setup_step == 0:
            self._bus.write_byte(self._address, RESET)
            self._setup_step = 1
            return
        if not self._configure():
            raise self._fault(errors.RESET)
        self._counter = self._frame()[0]
        self._bus.write_byte(self._address, START)
        self._setup_step, self._result_s = None, now_s

    def _frame(self) -> bytes:
        return bytes(self._bus.read_i2c_block_data(self._address, READ_DATA, 6))

    def _configure(self) -> bool:
        for index, value in enumerate(REGISTERS):
            self._bus.write_i2c_block_data(self._address, WRITE_REGISTER + 4 * index, [value])
        return all(map(self._holds, range(len(REGISTERS))))

    def _holds(self, index: int) -> bool:
        value = self._bus.read_i2c_block_data(self._address, READ_REGISTER + 4 * index, 1)[0]
        return (value & ~DATA_READY if index == 2 else value) == REGISTERS[index]

    def _fault(self, code: str) -> SensorFault:
        self.restart()
        return SensorFault(code)
