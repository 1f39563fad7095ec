"""How the hardware is wired. The configuration file is validated against these classes."""

from dataclasses import astuple, dataclass, field, fields
from typing import Literal, TypeVar

T = TypeVar("T")
ProbeKind = Literal["ntc", "pt100", "pt1000", "ads122c04"]


def setting(default: T, description: str, **bounds: float) -> T:
    """A configuration key, with the words and the bounds (ge, gt, le) that validate it."""
    return field(default=default, metadata={"description": description, **bounds})


@dataclass(frozen=True)
class ProbeSettings:
    kind: ProbeKind = setting(
        "ntc",
        "`ntc` is a 2252 ohm thermistor, and `pt100` and `pt1000` are RTDs, each on a MAX31865. "
        "`ads122c04` is a 10 kohm thermistor on that chip.",
    )
    driver: Literal["spidev", "adafruit"] = setting("spidev", "The MAX31865 back end.")
    wires: Literal[2, 3, 4] = setting(2, "Leads to the probe. 3 also needs the board's jumpers.")
    reference_ohm: float | None = setting(
        None, "The board's reference resistor. By kind: 4300, 430, 4300, 24000.", ge=350, le=5e4
    )
    nominal_ohm: float | None = setting(
        None, "A thermistor's resistance at 25 °C, or an RTD's at 0 °C. By kind if unset.", gt=0
    )
    beta_k: float | None = setting(None, "A thermistor's beta.", ge=2000, le=6000)
    steinhart_hart: tuple[float, float, float] | None = setting(
        None, "A thermistor's A, B and C, instead of `beta_k`."
    )
    chip_select: Literal[0, 1] | None = setting(
        None, "The MAX31865's chip select on SPI0. Bucket 0 and jacket 1 if unset."
    )
    i2c_address: int | None = setting(
        None, "The ADS122C04's address. Bucket 0x44 and jacket 0x45 if unset.", ge=0x40, le=0x4F
    )

    def __post_init__(self) -> None:
        if self.kind in ("pt100", "pt1000") and (self.beta_k or self.steinhart_hart):
            raise ValueError("an RTD takes neither beta_k nor steinhart_hart: remove them")
        if self.steinhart_hart and (self.beta_k or self.nominal_ohm):
            raise ValueError("give steinhart_hart alone, or beta_k with nominal_ohm")
        if self.kind in ("ntc", "ads122c04") and self.nominal_ohm and not self.beta_k:
            raise ValueError("a thermistor's nominal_ohm needs its beta_k too")
        if self.kind == "ads122c04" and self.wires == 3:
            raise ValueError("the ADS122C04 is wired with 2 or 4 wires")

    def address(self, role: str) -> int:
        """The chip select or I2C address of the "bucket" or "jacket" probe."""
        place = 0 if role == "bucket" else 1
        if self.kind == "ads122c04":
            return 0x44 + place if self.i2c_address is None else self.i2c_address
        return place if self.chip_select is None else self.chip_select


def _output(default: int, drives: str) -> int:
    # GPIO 0 to 8 are pulled up from power-on, which would switch the load; 9 to 11 are SPI0.
    return setting(default, f"Output, high switches on {drives}.", ge=12, le=27)


def _input(default: int, means: str) -> int:
    return setting(default, f"Input, high while {means}.", ge=4, le=27)


@dataclass(frozen=True)
class PinSettings:
    """BCM numbers. All are active high, so a broken wire or an unpowered pin means "no"."""

    fire_relay: int = _output(17, "the fire relay")
    ignition_permit: int = _output(27, "the guard's relay in the firing line")
    heater: int = _output(22, "the heater's solid-state relay")
    heater_permit: int = _output(23, "the guard's relay in the heater line")
    stirrer: int = _output(24, "the stirrer")
    cooling_valve: int = _output(25, "the cooling water")
    buzzer: int = _output(16, "the buzzer")
    lid_closed: int = _input(5, "the lid is closed")
    key_armed: int = _input(6, "the key is turned to armed")
    button_held: int = _input(12, "the fire button is held")
    estop_clear: int = _input(13, "the emergency stop is released")
    fire_relay_open: int = _input(19, "the fire relay's contact is open")
    permit_relay_open: int = _input(20, "the ignition permit's contact is open")
    stirrer_running: int = _input(26, "the stirrer turns")

    def __post_init__(self) -> None:
        pins = astuple(self)
        for pin in pins:
            users = " and ".join(f.name for f in fields(self) if getattr(self, f.name) == pin)
            if pins.count(pin) > 1:
                raise ValueError(f"GPIO {pin} is given to {users}: each needs its own pin")
            if 7 <= pin <= 11:
                raise ValueError(f"GPIO {pin} belongs to SPI0: give {users} another pin")


@dataclass(frozen=True)
class MonitorSettings:
    i2c_address: int = setting(0x40, "The INA226's address.", ge=0x40, le=0x4F)
    shunt_ohm: float = setting(
        0.005, "Its shunt. The 0.1 ohm of common modules clips at 0.82 A.", gt=0, le=0.01
    )


@dataclass(frozen=True)
class BalanceSettings:
    maker: Literal["none", "mettler", "sartorius", "ohaus", "and", "kern", "kern-old"] = setting(
        "none", "Whose serial protocol the balance speaks. `and` is A&D."
    )
    port: str = setting("/dev/ttyUSB0", "Its serial port.")
    baud: int | None = setting(None, "The maker's usual rate if unset.", ge=300, le=115200)
    framing: Literal["8N1", "7E1", "7O1", "7N2", "8E1", "8O1", "8N2"] | None = setting(
        None, "Data bits, parity and stop bits. The maker's usual ones if unset."
    )


@dataclass(frozen=True)
class Wiring:
    mains_hz: Literal[50, 60] = setting(50, "The mains frequency, which the converters reject.")
    bucket_probe: ProbeSettings = field(default_factory=ProbeSettings)
    jacket_probe: ProbeSettings = field(default_factory=ProbeSettings)
    pins: PinSettings = field(default_factory=PinSettings)
    supply_monitor: MonitorSettings = field(default_factory=MonitorSettings)

    @property
    def probes(self) -> dict[str, ProbeSettings]:
        return {"bucket": self.bucket_probe, "jacket": self.jacket_probe}
