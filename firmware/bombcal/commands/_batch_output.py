"""A batch as plain text, and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from bombcal.commands._analysis import Report
from bombcal.commands._batch_records import Kept
from bombcal.commands._result import print_table, print_warnings
from bombcal_calc import Batch
from bombcal_calc.batch.runs import BatchRun, BatchSample
from bombcal_calc.batch.wording import RUN_HEADS, calorimeter_rows, doubts, run_rows, warnings

_MOLAR = ("energy_of_combustion", "enthalpy_of_combustion", "enthalpy_of_formation")


def print_batch(batch: Batch, unit: str | None) -> None:
    print_table([RUN_HEADS, *run_rows(batch, unit)])
    click.echo("\nCalorimeter")
    print_table(calorimeter_rows(batch))
    for sample in batch.samples:
        summary = sample.summary
        click.echo(f"\n{sample.name}: {summary.basis}")
        heads = [("", *summary.table.columns)] * any(summary.table.columns)
        rows = [(r.label, *(str(each or "") for each in r.figures)) for r in summary.table.rows]
        print_table([*heads, *rows])
        for each in summary.agreement:
            if each.status != "not checked":
                click.echo(f"  {each.text}: {each.status} ({each.found})")
        if summary.pending:
            click.echo(f"  Preliminary, until these are in: {', '.join(summary.pending)}")
    click.echo("\n± is for 95 %.")
    print_warnings([*doubts(batch), *warnings(batch)])


def batch_as_dict(batch: Batch, files: Sequence[str], kept: Kept | None) -> dict[str, Any]:
    shared, run_ids = batch.shared, kept.run_ids if kept else [None] * len(files)
    return {
        "standard": batch.standard,
        "heat_capacity_j_per_k": batch.heat_capacity_j_per_k,
        "cooling_constant_per_min": shared and shared.cooling_constant_per_min,
        "slowest_lag_s": shared and shared.slowest_lag_s,
        "runs": list(map(_run, batch.runs, files, run_ids)),
        "data_dir": kept and str(kept.data_dir),
        "samples": {sample.name: _sample(sample) for sample in batch.samples},
        "calibration": batch.calibration and batch.calibration.to_dict(),
        "warnings": [*doubts(batch), *batch.warnings],
        "error": batch.problem or None,
    }


def _run(run: BatchRun, file: str, run_id: int | None) -> dict[str, Any]:
    entry = run.entry
    as_analyzed = Report(
        path=Path(file),
        run=entry.run_name,
        how_read=entry.how_read,
        rise_k=run.rise_k or 0.0,
        warnings=(),
        rise=run.rise,
        result=run.result,
        instrument_j_per_g=entry.instrument_j_per_g,
    )
    return as_analyzed.to_dict() | {
        "file": file,
        "corrected_rise_k": run.rise_k,
        "warnings": list(run.warnings),
        "label": run.label,
        "run_id": run_id,
        "name": entry.sample and entry.sample.name,
        "kind": entry.sample and entry.sample.kind,
        "doubt": run.doubt or None,
        "left_out": run.left_out,
        "error": run.problem or None,
    }


def _sample(sample: BatchSample) -> dict[str, Any]:
    summary = sample.summary
    gross = summary.values["gross"]
    molar = {f"{key}_kj_per_mol": summary.values.get(key) for key in _MOLAR}
    return {
        "count": summary.count,
        "runs": list(sample.places),
        "gross_j_per_g": gross.value,
        "gross_uncertainty_j_per_g": gross.uncertainty,
        **{key: value and value.value for key, value in molar.items()},
        "values": {key: asdict(value) for key, value in summary.values.items()},
        "status": summary.status,
        "agreement": [asdict(each) for each in summary.agreement],
        "unmet": [asdict(each) for each in summary.unmet],
    }
