"""What every benchmark returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One measured value. `target` and `stretch` are upper bounds; `at_least` is a lower one."""

    name: str
    value: float
    unit: str
    target: float | None = None
    stretch: float | None = None
    at_least: float | None = None
    baseline: float | None = None
    noise_limit: float | None = None

    @property
    def met(self) -> bool:
        return (self.target is None or self.value <= self.target) and (
            self.at_least is None or self.value >= self.at_least
        )
