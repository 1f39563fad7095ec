import dataclasses
import functools
import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

import bombcal_calc as calc
from bombcal.cli import BadInput, json_option, plain_errors
from bombcal.commands._analysis_options import file_options, reading_from, thermometer_from
from bombcal.commands._batch_folder import RunsInFile, find_file, quoted, runs_in, write_list
from bombcal.commands._batch_output import batch_as_dict, print_batch
from bombcal.commands._batch_records import keep_parr_results, usual_data_dir
from bombcal.commands._result import print_warnings
from bombcal.commands._sample import GroupedOptions, heat_capacity_from, standard_option
from bombcal_calc.batch.listing import entries_of, read_list
from bombcal_calc.batch.wording import problems

_FILE = click.Path(path_type=Path, readable=False)


@click.command("batch", cls=GroupedOptions)
@click.argument("source", metavar="LIST", type=_FILE)
@standard_option
@click.option("--heat-capacity", type=float, help="J/K, for a day with no benzoic acid.")
@click.option("--calibration", type=_FILE, help="Instead: what `bombcal calibration --json` gave.")
@click.option(
    "--unit", type=click.Choice(list(calc.ENERGY_UNITS)), help="[default: the standard's]"
)
@click.option("--report", type=_FILE, help="The PDF to write. [default: LIST-report.pdf]")
@click.option("--no-report", is_flag=True, help="Write no PDF.")
@click.option("--working", is_flag=True, help="Put every run's working in the report.")
@click.option("--keep-all", is_flag=True, help="Count a run even if it does not belong.")
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, readable=False, path_type=Path),
    help="The records that take Parr results. [default: the instrument's, or `bombcal start`'s]",
)
@click.option("--no-records", is_flag=True, help="Keep no Parr result as a record.")
@json_option
@click.option(
    "--method", type=click.Choice(calc.RISE_METHODS), help="[default: curve-fit, all runs together]"
)
@file_options
def command(source: Path, as_json: bool, **options: Any) -> None:
    """Work out a whole lab day from a list of its files and masses.

    The runs are fitted together, the benzoic acid calibrates, and runs of the same name are
    averaged. Given a folder, it writes the list for you to fill in. For example:

    \b
      bombcal batch monday
      bombcal batch monday/runs.csv

    LIST is any table with the columns file, name and mass. It may add formula, kind, wire (cm),
    titrant (ml), fired at, or any of the sample's options that `bombcal analyze --help` lists.
    It may also be a workbook of runs, with their names and masses on a sheet of their own.

    Parr result files are kept as records, each once.
    """
    with plain_errors():
        reading = reading_from(options)
        if source.is_dir():
            _start_list(source, reading, as_json)
        else:
            _work_out(source, reading, as_json, options)


def _start_list(folder: Path, reading: Mapping[str, Any], as_json: bool) -> None:
    path, count, warnings = write_list(folder, reading, functools.partial(_show, "Reading"))
    if as_json:
        click.echo(json.dumps({"list": str(path), "count": count, "warnings": warnings}))
        return
    print_warnings(warnings)
    click.echo(
        f"Wrote {path}, with {count} run{'s' * (count > 1)}. Enter each mass in grams, and check "
        "the names: 'benzoic acid'\ncalibrates, and runs of the same name are averaged. The other "
        f"columns may stay empty. Then:\n\n  bombcal batch {quoted(path)}"
    )


def _work_out(
    source: Path, reading: Mapping[str, Any], as_json: bool, options: dict[str, Any]
) -> None:
    report = _report_path(source, options["report"], wanted=not options["no_report"])
    if options["data_dir"] and options["no_records"]:
        raise BadInput("--data-dir and --no-records contradict each other. Give one.")
    heat_capacity = options["heat_capacity"]
    if heat_capacity is not None and not 0 < heat_capacity < 1e9:
        raise BadInput(f"--heat-capacity is {heat_capacity:g}. Give it in J/K, above 0.")
    with source.open("rb") as file:
        try:
            listed, about_list = read_list(file.read(calc.MAX_FILE_BYTES + 1), source.name)
        except calc.InputError as error:
            cure = "Given the folder of your runs, `bombcal batch` writes a list to fill in."
            raise BadInput(f"{source}: {error}\n{cure}") from None
    files = list(dict.fromkeys(run.file for run in listed))

    @functools.cache
    def open_file(name: str) -> RunsInFile:
        _show("Reading", files.index(name), len(files), name)
        return runs_in(find_file(source.parent, name), reading)

    entries, about_samples = entries_of(listed, open_file)
    batch = calc.work_out_batch(
        entries,
        heat_capacity=heat_capacity_from(heat_capacity, options["calibration"]),
        thermometer=thermometer_from(options),
        progress=functools.partial(_show, "Fitting"),
        **{name: options[name] for name in ("standard", "method", "keep_all", "unit")},
    )
    batch = dataclasses.replace(batch, warnings=(*about_list, *about_samples, *batch.warnings))
    failures = problems(batch)
    if report and any(run.rise_k for run in batch.runs):
        try:
            _write_report(batch, source, report, options)
        except OSError as error:
            failures.append(
                f"{report} cannot be written: {error.strerror}. Close it, or give --report."
            )
            report = None
    else:
        report = None
    data_dir, kept = options["data_dir"] or usual_data_dir(), None
    try:
        kept = None if options["no_records"] else keep_parr_results(batch, data_dir)
    except (OSError, ValueError) as error:
        failures.append(
            f"The Parr results cannot be kept in {data_dir}: {error}\nGive another --data-dir, or "
            "--no-records. On an instrument, run this with `sudo -u bombcal`."
        )
    if kept:
        batch = dataclasses.replace(batch, warnings=(*batch.warnings, *kept.warnings))
    if as_json:
        answer = batch_as_dict(batch, [run.file for run in listed], kept)
        click.echo(json.dumps(answer | {"report": report and str(report)}))
    else:
        print_batch(batch, options["unit"])
        if report:
            click.echo(f"The report, with every curve, is {report}.")
        if kept:
            click.echo(kept.words)
    if failures:
        raise BadInput("\n".join(failures))


def _report_path(source: Path, given: Path | None, *, wanted: bool) -> Path | None:
    if given and not wanted:
        raise BadInput("--report and --no-report contradict each other. Give one.")
    if given and given.suffix.lower() != ".pdf":
        raise BadInput(f"--report {given} is not a PDF's name. End it in .pdf.")
    return given or (source.with_name(f"{source.stem}-report.pdf") if wanted else None)


def _write_report(
    batch: calc.Batch, source: Path, target: Path, options: Mapping[str, Any]
) -> None:
    from bombcal_records.export.batch_report import batch_pdf

    _show("Drawing", 0, 1, target.name)
    title = f"Lab day: {click.format_filename(Path(*source.resolve().parts[-2:]))}"
    content = batch_pdf(batch, title=title, unit=options["unit"], with_working=options["working"])
    _show("Drawing", 1, 1, "")
    target.write_bytes(content)


def _show(stage: str, done: int, total: int, what: str) -> None:
    """On a terminal, one line that is rewritten; elsewhere, a line for each tenth of a stage."""
    line = f"{stage} {100 * done // max(total, 1):3d} %  {what:.50}" if done < total else ""
    if sys.stderr.isatty():
        click.echo(f"\r{line:70}\r", nl=False, err=True)
    elif line and done % max(total // 10, 5) == 0:
        click.echo(line, err=True)
