"""MAX31865 on spidev, converting continuously. Nothing here sleeps: set-up is one step a call."""

from bombcal_hal import errors
from bombcal_hal.buses import SpiDevice
from bombcal_hal.errors import SensorFault

CONFIG, HIGH_THRESHOLD, FAULT_STATUS, WRITE = 0x00, 0x03, 0x07, 0x80
BIAS, CONTINUOUS, THREE_WIRE, CLEAR_FAULTS, NOTCH_50_HZ = 0x80, 0x40, 0x10, 0x02, 0x01
FAULT_CYCLE_FIRST, FAULT_CYCLE_SECOND = 0x08, 0x0C
ABOVE_HIGH, BELOW_LOW = 0x80, 0x40
FULL_SCALE = 32768
FIRST_RESULT_S = 0.08  # 66 ms at worst, and the bias settles in 10 ms


class Max31865:
    name = "MAX31865"

    def __init__(
        self,
        spi: SpiDevice,
        *,
        reference_ohm: float,
        valid_ohm: tuple[float, float],
        wires: int,
        mains_hz: int,
    ) -> None:
        spi.mode, spi.max_speed_hz = 1, 500_000
        self._transfer = spi.xfer2
        self._ohm_per_code = reference_ohm / FULL_SCALE
        low, high = (round(ohm / self._ohm_per_code) << 1 for ohm in valid_ohm)
        self._thresholds = [*high.to_bytes(2), *low.to_bytes(2)]
        # Always written from this copy: interference can corrupt a value read back.
        self._stopped = (THREE_WIRE if wires == 3 else 0) | (NOTCH_50_HZ if mains_hz == 50 else 0)
        self._running = self._stopped | BIAS | CONTINUOUS
        self._setup_step: int | None = 0
        self._first_result_s = 0.0

    def is_present(self) -> bool:
        """There is no ID register, and an absent chip can give any bytes: write and read back."""
        self.restart()
        return all(map(self._store_thresholds, ([0xAA, 0x54, 0x55, 0xAA], self._thresholds)))

    def restart(self) -> None:
        self._setup_step = 0

    def read_ohm(self, now_s: float) -> float | None:
        """The latest conversion, or None while starting. Call once a mains cycle."""
        if self._setup_step is not None:
            self._set_up(self._setup_step, now_s)
            return None
        if now_s < self._first_result_s:
            return None
        _, config, high, low = self._transfer([CONFIG, 0, 0, 0])
        if config != self._running:
            raise self._fault(errors.RESET)
        if low & 1:
            raise self._fault(_fault_code(self._transfer([FAULT_STATUS, 0])[1]))
        if not high | low:  # No fault bit with a zero: the chip has not converted.
            raise self._fault(errors.RESET)
        return (high << 7 | low >> 1) * self._ohm_per_code

    def _set_up(self, step: int, now_s: float) -> None:
        """Run the manual fault cycle, which alone finds a lead shorted to ground, then convert."""
        self._setup_step = step + 1
        biased = self._stopped | BIAS
        if step == 0:
            # The notch may not change while converting, so stop with the notch as it is.
            notch = self._transfer([CONFIG, 0])[1] & NOTCH_50_HZ
            self._configure(biased & ~NOTCH_50_HZ | notch)
            self._configure(biased | CLEAR_FAULTS)
            if not self._store_thresholds(self._thresholds):
                raise self._fault(errors.RESET)
        elif step == 1:
            self._configure(biased | FAULT_CYCLE_FIRST)
        elif step == 2:
            self._configure(biased | FAULT_CYCLE_SECOND)
        else:
            if status := self._transfer([FAULT_STATUS, 0])[1]:
                raise self._fault(_fault_code(status))
            self._configure(self._running)
            self._setup_step, self._first_result_s = None, now_s + FIRST_RESULT_S

    def _configure(self, bits: int) -> None:
        self._transfer([WRITE | CONFIG, bits])

    def _store_thresholds(self, thresholds: list[int]) -> bool:
        self._transfer([WRITE | HIGH_THRESHOLD, *thresholds])
        return list(self._transfer([HIGH_THRESHOLD, 0, 0, 0, 0])[1:]) == thresholds

    def _fault(self, code: str) -> SensorFault:
        self.restart()
        return SensorFault(code)


def _fault_code(status: int) -> str:
    if status & ABOVE_HIGH:
        return errors.OPEN
    if status & BELOW_LOW:
        return errors.SHORT
    return errors.WIRING if status else errors.GLITCH
