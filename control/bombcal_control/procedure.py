"""A tuning or a self-test: a script that the loop advances by one tick at a time."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Literal

from bombcal_control.background import Background
from bombcal_control.gate import Facts, Load, Outputs
from bombcal_control.guard import Permits
from bombcal_control.igniter import Igniter
from bombcal_control.jacket import JacketPid
from bombcal_control.learned import Learned
from bombcal_control.messages import Check, Progress
from bombcal_control.settings import ControlSettings
from bombcal_control.thermometers import Thermometers

Script = Generator[None, None, None]


@dataclass
class Procedure:
    """What a script may see and ask for. Its outputs pass the gate like any others."""

    name: Literal["tuning", "self-test", "probe-calibration"]
    settings: ControlSettings
    thermometers: Thermometers
    pid: JacketPid
    learned: Learned
    background: Background
    # Refreshed by the controller before each tick
    facts: Facts
    guard: Permits
    blockers: tuple[str, ...] = ()
    lid_was_opened: bool = False  # until the script clears it
    # Set by the script
    wanted: Outputs = Outputs()  # noqa: RUF009 - a tuple
    jacket_target_c: float | None = None
    renew_lease: bool = True
    igniter: Igniter | None = None
    load: Load | None = None
    steady: bool = False
    prompt: str = ""
    step_code: str = ""
    checks: tuple[Check, ...] = ()
    finished: bool = False

    def say(self, prompt: str, step_code: str = "") -> None:
        self.prompt, self.step_code = prompt, step_code

    def report(self, name: str, passed: bool | None, detail: str) -> None:
        """None means skipped."""
        status: Literal["passed", "failed", "skipped"] = (
            "skipped" if passed is None else "passed" if passed else "failed"
        )
        self.checks = (*self.checks, Check(name, status, detail))

    def until(
        self, condition: Callable[[], object], within_s: float
    ) -> Generator[None, None, bool]:
        deadline_s = self.facts.now_s + within_s
        while not condition():
            if self.facts.now_s >= deadline_s:
                return False
            yield
        return True

    def wait(self, span_s: float) -> Script:
        yield from self.until(lambda: False, span_s)

    def finish(self, prompt: str | None = None) -> None:
        failed = sum(check.status == "failed" for check in self.checks)
        summary = prompt or (f"Failed checks: {failed}." if failed else "No check failed.")
        moved = self.step_code == "one-bath"
        self.say(f"{summary} Put the jacket's probe back in the jacket." if moved else summary)
        self.finished = True

    def progress(self) -> Progress:
        return Progress(self.name, self.prompt, self.checks, self.finished, self.step_code)
