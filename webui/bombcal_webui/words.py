"""How states, numbers and times read on the screen. Templates use these as filters."""

import re
from collections.abc import Mapping
from datetime import datetime

from markupsafe import Markup, escape

from bombcal_calc import STANDARDS, Value
from bombcal_calc.results.rounding import Figure, figure_of, to_uncertainty
from bombcal_control.messages import Notice, Snapshot, State
from bombcal_webui.access import preferences

MISSING = "—"

KINDS = {"sample": "Sample", "calibration": "Calibration", "check": "Check", "blank": "Blank"}
MODES = {"isoperibol": "Isoperibol", "adiabatic": "Adiabatic", "static": "Static jacket"}
STANDARD_TITLES = {key: standard.title for key, standard in STANDARDS.items()}
STATES = {
    State.IDLE: "Idle",
    State.EQUILIBRATE: "Settling",
    State.FORE_PERIOD: "Fore-period",
    State.READY: "Ready",
    State.FIRE: "Firing",
    State.MAIN_PERIOD: "Main period",
    State.AFTER_PERIOD: "After-period",
    State.RESULT: "Finished",
    State.ABORTED: "Aborted",
    State.FAULTED: "Fault",
    State.TUNING: "Tuning",
    State.SELF_TEST: "Self-test",
}
# These hold up every run for a while, and the guide has its own words for them.
_ROUTINE_BLOCKERS = ("checklist", "not-steady", "disarmed")

# Notes that bear on the result, and so stay in view beside it.
_CAUTIONS = (
    *("rapid", "rapid-fired", "rapid-unlearned", "rapid-unsettled", "heater-too-small"),
    "fired-too-soon", "probe-was-lost", "probe-stayed-lost", "disturbed-end", "unsteady-end",
    "rise-was-no-burn",
)  # fmt: skip

_PROPER_NAMES = {
    "regnault-pfaundler": "Regnault-Pfaundler",
    "dickinson": "Dickinson 60 %",
    "dickinson-63": "Dickinson 63 %",
}
_FACTS = {
    "pulse_s": ("Ignition pulse", "s"),
    "supply_v": ("Ignition supply", "V"),
    "ignition_energy_j": ("Ignition energy", "J"),
    "peak_head_k": ("Peak thermal head", "K"),
    "head_area_k_min": ("Area of the thermal head", "K·min"),
    "leaked_heat_j": ("Heat that the head leaked", "J"),
    "jacket_span_k": ("Span of the jacket", "K"),
    "probe_noise_k": ("Probe noise", "K"),
}


def open_interlocks(snapshot: Snapshot) -> list[Notice]:
    return [each for each in snapshot.blockers if each.code not in _ROUTINE_BLOCKERS]


def cautions(snapshot: Snapshot) -> list[Notice]:
    return [note for note in (snapshot.run.notes if snapshot.run else ()) if note.code in _CAUTIONS]


def fixed(value: float | None, decimals: int = 0) -> str:
    """
    >>> fixed(-0.01234, 3), fixed(-0.0001, 3), fixed(None)
    ('−0.012', '0.000', '—')
    """
    return MISSING if value is None else f"{value:z.{decimals}f}".replace("-", "−")


def figures(value: float | None, count: int = 6) -> str:
    """
    >>> figures(0.000012345, 2), figures(26454.31), figures(26454.31, 2), figures(2.5)
    ('0.000012', '26454.3', '26454', '2.5')
    """
    if not value:
        return fixed(value)
    decimals = max(0, min(12, count - 1 - int(f"{value:e}".partition("e")[2] or 0)))
    text = fixed(value, decimals)
    return text.rstrip("0").rstrip(".") if decimals else text


def minutes(seconds: float | None) -> str:
    """
    >>> minutes(425.4)
    '7:05'
    """
    if seconds is None:
        return MISSING
    whole_minutes, rest_s = divmod(max(0, round(seconds)), 60)
    return f"{whole_minutes}:{rest_s:02d}"


def when(moment: datetime) -> str:
    return moment.astimezone().strftime("%Y-%m-%d %H:%M")


def phrase(code: str) -> str:
    """
    >>> phrase("short-circuit")
    'Short circuit'
    """
    spaced = code.replace("-", " ").replace("_", " ")
    return spaced[:1].upper() + spaced[1:]


def subscripted(text: str) -> Markup:
    """A symbol of the working, as a book prints it.

    >>> print(subscripted("g_i < Δt_ex"))
    g<sub>i</sub> &lt; Δt<sub>ex</sub>
    """
    return Markup(re.sub(r"(?<=\w)_(\w+)", r"<sub>\1</sub>", str(escape(text))))


def method(key: str) -> str:
    return _PROPER_NAMES.get(key, phrase(key))


def facts(measured: Mapping[str, float]) -> list[tuple[str, str]]:
    described = {key: _FACTS.get(key, (phrase(key), "")) for key in measured}
    return [
        (label, f"{figures(measured[key], 3)} {unit}") for key, (label, unit) in described.items()
    ]


def rounded(value: Value, standard: str) -> Figure:
    """To its uncertainty, and a specific energy in the lab's unit."""
    return figure_of(value, STANDARDS[standard], preferences().unit)


def kelvins(rise_k: float, uncertainty_k: float) -> Figure:
    return to_uncertainty(rise_k, uncertainty_k, "K")


def calorific(j_per_g: float, standard: str) -> str:
    """In the lab's unit, rounded as the standard says."""
    return f"{STANDARDS[standard].rounded(j_per_g, preferences().unit):f}"
