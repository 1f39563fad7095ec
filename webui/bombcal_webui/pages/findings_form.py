"""The form for a run's findings. All that its sample usually needs is on the first tab."""

from dataclasses import replace
from typing import Any

from bombcal_calc import Sample
from bombcal_records import Run
from bombcal_records.runs.revising.findings import held
from bombcal_webui import hidden, sample_form
from bombcal_webui.access import results_hidden
from bombcal_webui.forms import Field, choice
from bombcal_webui.viewed import store

# In the order of the keypad's Next, which then passes nothing that a coal leaves empty.
_OF_THE_BURN = ("soot", "titrant_mol_per_l", "titrant_ml", "wire_burned_mm")
_OF_THE_SAMPLE = ("sulfur_percent", "moisture_percent")
_OF_A_FUEL = (
    *("total_moisture_percent", "analysis_basis"),
    *("hydrogen_percent", "oxygen_percent", "nitrogen_percent", "ash_percent"),
)
# Each label must keep to one line, for the tab to fit the screen.
_SHORT = {"soot": "Soot", "total_moisture_percent": "Total moisture", "oxygen_percent": "Oxygen"}


def layout(run: Run) -> dict[str, Any]:
    """What findings.html draws."""
    sample = run.inputs.sample
    is_fuel = run.kind == "sample" and not sample.formula.strip()
    first = (*_OF_THE_BURN, *_OF_THE_SAMPLE, *(_OF_A_FUEL if is_fuel else ()))
    about = [*sample_form.essentials(run.kind), *sample_form.particulars(run.kind)]
    about = [*hidden.fields_left(about, run.kind), sample_form.STANDARD]
    if run.inputs.rise_k is not None and not results_hidden():
        about.append(sample_form.RISE)
    if run.kind != "calibration" and not results_hidden():
        about.append(sample_form.HEAT_CAPACITY)
    if not results_hidden():  # Benzoic acid is easily started as a sample.
        needed = sample_form.named("certified_j_per_g")
        about += [sample_form.KIND, *(field for field in needed if field not in about)]
    about.append(replace(sample_form.COMMENT, wide=sample_form.RISE not in about))  # to fit
    groups = {
        "Findings": [
            replace(field, label=_SHORT.get(field.name, field.label), hint=_hint(field, sample))
            for field in sample_form.named(*first)
        ],
        "Wire and acid": sample_form.group("other findings"),
        "Analysis": sample_form.group("analysis", without=(*first, *(f.name for f in about))),
        "Sample": about,
        "Aids": sample_form.additions(),
        **sample_form.vessel_tabs(sample_form.values_of(run.inputs)),
    }
    values = sample_form.values_of(run.inputs)
    if run.simulated:
        values = _simulated(sample) | values
    return {"groups": groups, "values": values, "held": held(sample), "reach": _reach(run)}


def _hint(field: Field, sample: Sample) -> str:
    """What is measured is the wire that is left."""
    if field.name != "wire_burned_mm":
        return field.hint
    return f"{sample.wire_fitted_mm:g} − what is left" if sample.wire_fitted_mm else "fitted − left"


def _reach(run: Run) -> Field | None:
    """Says which other runs a save would change, and offers to keep it from them."""
    if not (others := store().samples.sharing_with(run.run_id)):
        return None
    runs = ", ".join(f"#{n}" for n in others) if len(others) <= 3 else f"{len(others)} other runs"
    choices = {"": f"Also for {runs}", "yes": "Another sample"}
    return choice("apart", "Moisture and analysis", choices)


def _simulated(sample: Sample) -> dict[str, str]:
    """A simulated rig burns all its wire and makes no acid, and its substances are dry."""
    nothing = {
        "titration": "titrant_ml",
        "sulfur": "sulfur_percent",
        "moisture": "moisture_percent",
    }
    values = {name: "0" for finding, name in nothing.items() if finding in sample.pending}
    if "wire" in sample.pending:
        values["wire_burned_mm"] = f"{sample.wire_fitted_mm or 0:g}"
    return values
