import json
import math
from dataclasses import asdict
from itertools import cycle, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from bombcal.cli import BadInput, json_option, plain_errors
from bombcal.commands._config import SENSORS, build_option, rig_option
from bombcal.config import Config
from bombcal_control.messages import Mode, Tune
from bombcal_control.settings import Parts
from bombcal_hal.settings import BuildName, ProbeKind
from bombcal_hal.sim.faults import FAULTS, possible
from bombcal_hal.sim.rough_spec import rough_rig

if TYPE_CHECKING:
    from bombcal.simulated.operator import SimulatedRun


def _scales(text: str) -> list[float]:
    try:
        scales = [float(part) for part in text.split(",")]
    except ValueError:
        scales = [math.nan]
    if not all(0 < scale <= 5 for scale in scales):
        raise BadInput(
            f'--energy-scale "{text}" must be numbers above 0 and up to 5, such as 1,0.75,1.25.'
        )
    return scales


def _row(run: "SimulatedRun") -> dict[str, Any]:
    return {
        "outcome": run.outcome,
        "corrected_rise_k": run.rise.rise_k if run.rise else None,
        "corrected_rise_uncertainty_k": run.rise.uncertainty_k if run.rise else None,
        "early": bool(run.burns),
        "fire_to_result_s": run.fire_to_result_s,
        "lid_to_result_s": run.lid_to_result_s,
        "mode": run.mode,
        "ignition_energy_j": run.facts.get("ignition_energy_j"),
        "fired_at_s": run.fired_at_s,
        "cut_short": run.cut_short,
        "notes": run.notes,
        **asdict(run.truth),
    }


def _line(number: int, run: "SimulatedRun") -> str:
    truth = run.truth
    pulses = ", ".join(f"{pulse_s:.2f} s" for pulse_s in truth.pulses_s) or "none"
    parts = [f"Run {number}: {run.outcome}{' (early)' if run.burns else ''}"]
    if run.rise and run.fire_to_result_s and run.lid_to_result_s:
        error_percent = 100 * (run.rise.rise_k / truth.true_rise_k - 1)
        parts += (
            f"rise {run.rise.rise_k:.4f} K ({error_percent:+.3f} % from the true one)",
            f"{run.fire_to_result_s / 60:.1f} min from firing",
            f"{run.lid_to_result_s / 60:.1f} from the lid",
            f"peak head {truth.peak_head_k:.3f} K",
        )
    return "; ".join([*parts, f"pulse {pulses}", *run.notes])


def _write_trace(path: Path, run: "SimulatedRun") -> None:
    from bombcal_calc import write_run_csv
    from bombcal_records.export.digits import READ_BACK, tidy_time_s, tidy_trace

    if run.trace is not None:
        rise = run.rise
        text = write_run_csv(
            tidy_trace(run.trace, READ_BACK),
            method=rise.method if rise and not run.burns else None,
            fired_at_s=tidy_time_s(rise.fired_at_s) if rise else None,
            main_end_s=tidy_time_s(run.main_end_s),
            burns=run.burns,
            known=run.known,
            labels={"simulated": "yes", "outcome": run.outcome},
        )
        path.write_text(text, encoding="utf-8", newline="")


def _given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is not ParameterSource.DEFAULT


def _replay(path: Path, trace_dir: Path | None, as_json: bool) -> None:
    from bombcal.simulated.operator import Operator, config_for
    from bombcal.simulated.virtual import load_rig
    from bombcal_calc import read_trace

    with plain_errors():
        trace, spec = read_trace(path).trace, load_rig(None)
        run = Operator(config_for("serial", spec, Config(build="probe")), spec, seed=0).replay(
            trace
        )
        if trace_dir:
            _write_trace(trace_dir / "run-001.csv", run)
    row: dict[str, Any] = _row(run) | dict.fromkeys(
        asdict(run.truth)
    )  # Nothing is known but the readings.
    if run.fired_at_s is not None:
        row["fired_at_s"] += float(trace.time_s[0])
    row["warnings"] = run.rise.warnings if run.rise else ()
    if as_json:
        click.echo(json.dumps({"simulated": True, "runs": [row]}, indent=2))
        return
    click.echo(f"Replayed {click.format_filename(path)} through a simulated probe.")
    parts = [run.outcome + " (cut short)" * run.cut_short]
    if run.fired_at_s is not None:
        parts.append(f"fired at {row['fired_at_s']:.0f} s")
    if run.rise:
        parts.append(f"rise {run.rise.rise_k:.4f} ± {run.rise.uncertainty_k:.4f} K")
    click.echo("\n".join([f"Run 1: {'; '.join([*parts, *run.notes])}", *row["warnings"]]))


@click.command()
@rig_option
@click.option("--rough", is_flag=True, help="Instead: the seed draws an imperfect home-built rig.")
@build_option
@click.option(
    "--mode",
    type=click.Choice([mode.value for mode in Mode]),
    default="isoperibol",
    help="A build with no jacket is static.",
)
@click.option("--sensor", type=SENSORS, default="ntc", help="The probes' kind.")
@click.option("--runs", type=click.IntRange(1, 10_000), default=1, help="On one instrument.")
@click.option("--seed", type=int, default=0, help="The same seed gives the same runs.")
@click.option(
    "--energy-scale",
    default="1",
    metavar="X[,X...]",
    help="The energy that burns, over what the operator expects; cycled over the runs.",
)
@click.option("--early", is_flag=True, help="End early, once two full runs have been learned.")
@click.option(
    "--rapid", is_flag=True, help="Then also fire early, while the bomb is still settling."
)
@click.option("--fault", type=click.Choice(FAULTS), help="Inject it into every run.")
@click.option("--tune", "tune_first", is_flag=True, help="Tune the jacket before the first run.")
@click.option(
    "--trace-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write each run's readings here, for `bombcal analyze`.",
)
@click.option(
    "--replay",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Take this file's readings as the probe's, for one run of the probe build.",
)
@json_option
def command(
    rig_path: Path | None,
    rough: bool,
    build: BuildName | None,
    mode: str,
    sensor: ProbeKind,
    runs: int,
    seed: int,
    energy_scale: str,
    early: bool,
    rapid: bool,
    fault: str | None,
    tune_first: bool,
    trace_dir: Path | None,
    replay: Path | None,
    as_json: bool,
) -> None:
    """Play the operator through consecutive runs on the simulated rig, in virtual time."""
    from bombcal.simulated.operator import Operator, config_for
    from bombcal.simulated.virtual import load_rig

    scales, rows = _scales(energy_scale), []
    if rough and (rig_path or replay):
        raise BadInput("--rough draws a rig of its own. Leave out --rig and --replay.")
    with plain_errors():
        spec = rough_rig(seed) if rough else load_rig(rig_path)
        parts = Parts(float_switch=fault == "jacket-dry")
        base = Config(build=build or ("probe" if replay else "full"), parts=parts)
        config = config_for(sensor, spec, base)
        if trace_dir:
            trace_dir.mkdir(parents=True, exist_ok=True)
    if not config.has.jacket:
        if tune_first or (_given("mode") and mode != Mode.STATIC):
            raise BadInput(f"The {config.build} build has no jacket. Leave out --mode and --tune.")
        mode = Mode.STATIC
    if fault and fault not in possible(config):
        raise BadInput(f"This build cannot have that fault. Use {', '.join(possible(config))}.")
    if replay:
        if config.build != "probe" or runs > 1 or fault or _given("energy_scale"):
            raise BadInput(
                "--replay makes one run of the probe build from the file alone. Leave out --build, "
                "--runs, --fault and --energy-scale."
            )
        _replay(replay, trace_dir, as_json)
        return
    operator = Operator(config, spec, seed=seed)
    if tune_first:
        operator.follow(Tune())
    if not as_json:
        click.echo(f"Simulated {mode} runs with the {sensor} probe. No figure is from hardware.")
    for number, scale in enumerate(islice(cycle(scales), runs), 1):
        request = operator.request(Mode(mode), early=early, rapid=rapid)
        run = operator.run(request, energy_j=spec.burn.energy_j * scale, fault=fault)
        rows.append(_row(run) | {"advice_followed": operator.advice})
        if operator.advice and not as_json:
            click.echo(f"The jacket cannot be held ({operator.advice}), so this run is static.")
        if trace_dir:
            with plain_errors():
                _write_trace(trace_dir / f"run-{number:03}.csv", run)
        if not as_json:
            click.echo(_line(number, run))
    if as_json:
        click.echo(json.dumps({"simulated": True, "runs": rows}, indent=2))
