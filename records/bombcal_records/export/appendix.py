"""The working behind a report: all that ISO 1928 C.5 needs to check one run by hand."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

from bombcal_calc import SAMPLE_FIELDS, STANDARDS, Conditions, Requirement, Result, Rise
from bombcal_calc.results.rounding import figure_of, to_uncertainty
from bombcal_records.export.run_file import trace_of
from bombcal_records.record import Run
from bombcal_records.store import Store

if TYPE_CHECKING:
    from bombcal_records.export.sheets import Sheets

Row = tuple[str, ...]

_UNITS = {"_j_per_g": "J/g", "_j_per_k": "J/K", "_k": "K", "_s": "s"}
_FACTS = {
    "supply_v": ("Ignition supply", "V"),
    "pulse_s": ("Firing pulse", "s"),
    "ignition_energy_j": ("Electrical energy of firing", "J"),
    "peak_head_k": ("Largest thermal head", "K"),
    "head_area_k_min": ("Area of the thermal head", "K·min"),
    "leaked_heat_j": ("Heat leaked by the head", "J"),
    "jacket_span_k": ("Jacket's span", "K"),
    "probe_noise_k": ("Probe noise", "K"),
}


def run_appendix(
    sheets: "Sheets", store: Store, run: Run, rise: Rise | None, result: Result | None
) -> None:
    if len(store.runs.readings(run.run_id)) > 1:
        sheets.curve(trace_of(store, run), rise)
    sheets.section("Inputs").pairs(list(_inputs(run)))
    sheets.section("Calorimeter").pairs(list(_calorimeter(store, run, rise, result)))
    warnings = (*(rise.warnings if rise else ()), *(result.warnings if result else ()))
    notes = (run.inputs.comment, *run.notes, *warnings)
    sheets.section("Notes").table([(note,) for note in notes if note], (1,))
    working(sheets, rise, result)
    sheets.section("Changes").table(
        list(_changes(store, run.run_id)), (3, 3, 10), heads=("When", "Who", "What")
    )


def working(sheets: "Sheets", rise: Rise | None, result: Result | None) -> None:
    """One run's values, working, budget and requirements. It needs no record."""
    source = result or rise
    if source is None:
        return
    if result:
        sheets.section("Every value of this run").table(
            [
                (v.label, v.reported, str(figure_of(v, None, STANDARDS[result.standard].unit)))
                for v in result.values.values()
            ],
            (8, 4, 4),
            heads=("Quantity and basis", "Reported", "With its 95 % interval"),
        )
    sheets.section("Working").table(
        [(s.label, s.formula, f"{_digits(s.value, 7)} {s.unit}", s.clause) for s in source.working],
        (18, 25, 13, 11),
        heads=("Step", "Numbers put in", "Value", "Clause"),
    )
    sheets.section("Uncertainty budget").table(
        [
            (term.name, f"{_digits(term.standard_uncertainty, 2)} {term.unit}")
            for term in source.budget
        ],
        (3, 1),
        heads=("Source, largest first", "Standard uncertainty"),
    )
    if result:
        sheets.section("Requirements of the standard").table(
            list(_verdicts(result.requirements)),
            (5, 15, 9, 4),
            heads=("Clause", "Requirement", "Found", "Status"),
        )


def _verdicts(requirements: Iterable[Requirement]) -> Iterator[Row]:
    for one in requirements:
        yield one.clause, one.text, one.found, one.status.replace("not met", "NOT MET")


def _digits(value: float, significant: int) -> str:
    """
    >>> _digits(123.4, 2), _digits(-8.3853e-05, 3)
    ('120', '-0.0000839')
    """
    return f"{Decimal(f'{value:.{significant}g}'):f}"


def _inputs(run: Run) -> Iterator[Row]:
    sample = run.inputs.sample
    texts = sample.to_text()
    for field in SAMPLE_FIELDS:
        if field.name in texts and field.name != "kind":
            yield field.label, f"{texts[field.name]} {field.unit}"


def _calorimeter(store: Store, run: Run, rise: Rise | None, result: Result | None) -> Iterator[Row]:
    if run.imported:
        yield "File", run.file_name
    if run.bomb_id is not None:
        serial = store.bombs.get(run.bomb_id).details.serial
        yield "Bomb", run.bomb_name + (f", serial {serial}" if serial else "")
    yield "Jacket", run.mode
    if run.configuration.get("build") == "probe":
        yield "Fired by", "the lab's own ignition unit, with no interlock of bombcal's"
    if result and run.kind != "calibration":
        yield "Heat capacity, ε", f"{result.heat_capacity_j_per_k:.1f} J/K"
        yield "Calibration", _calibration(store, run)
    if rise:
        yield "Corrected rise, θ", str(to_uncertainty(rise.rise_k, rise.uncertainty_k, "K"))
        yield "Method", rise.method
        yield "Fired at", f"{rise.fired_at_s:.1f} s"
        yield "Stopped at" if rise.extrapolated else "Main period ends", f"{rise.main_end_s:.1f} s"
        final_c = Conditions(final_c=rise.final_c).reference_c  # C.5: to 0.2 K
        reference = (
            "not known: the probe has its own zero" if final_c is None else f"{final_c:.1f} °C"
        )
        yield "Reference temperature", reference
    elif run.inputs.rise_k is not None:
        yield "Corrected rise, θ", f"{run.inputs.rise_k:g} K, given without readings"
    for name, (label, unit) in _FACTS.items():
        if name in run.facts:
            yield label, f"{_digits(run.facts[name], 3)} {unit}"
    if run.software_version:
        yield "Recorded by", f"bombcal {run.software_version}"


def _calibration(store: Store, run: Run) -> str:
    if run.inputs.heat_capacity_j_per_k is not None:
        return "typed in for this run"
    if run.calibration_id is None:
        points = run.own_calibration.points if run.own_calibration else ()
        files = ", ".join(point.label for point in points if not point.left_out)
        return f"imported with it ({files or 'typed in'})"
    used = store.calibrations.get(run.calibration_id)
    source = f"runs {', '.join(map(str, used.run_ids))}" if used.run_ids else "typed in"
    return f"no. {used.calibration_id} of {used.adopted_at:%Y-%m-%d} ({source})"


def _label(key: str) -> str:
    """
    >>> _label("sample.soot"), _label("result.gross_dry_j_per_g"), _label("periods.fired_at_s")
    ('Soot or unburned sample:', 'Gross dry, J/g:', 'Fired at, s:')
    """
    name = key.rpartition(".")[2]
    for field in SAMPLE_FIELDS:
        if key == f"sample.{field.name}":
            return f"{field.label}, {field.unit}:" if field.unit else f"{field.label}:"
    ending = next((ending for ending in _UNITS if name.endswith(ending)), "")
    words = name.removesuffix(ending).replace("_", " ").capitalize()
    return f"{words}, {_UNITS[ending]}:" if ending else f"{words}:"


def _changes(store: Store, run_id: int) -> Iterator[Row]:
    def shown(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return "none" if value is None else f"{value:.7g}" if type(value) is float else str(value)

    for change in store.runs.history(run_id):
        why = f"{change.action}: {change.reason}" if change.reason else change.action
        fields = "; ".join(
            f"{_label(f.name)} {shown(f.before)} → {shown(f.after)}" for f in change.fields
        )
        yield f"{change.at:%Y-%m-%d %H:%M}", change.operator, f"{why}\n{fields}"
