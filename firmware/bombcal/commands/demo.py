import math
from dataclasses import replace
from pathlib import Path

import click

from bombcal.cli import BadInput, plain_errors
from bombcal.config import Config, SimulationSettings, interpreter, load_config
from bombcal_hal.settings import BUILDS

CALIBRATION_RUNS = 5  # ISO 1928 9.5


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8080, help="0 takes any free one.")
@click.option(
    "--speed",
    type=click.FloatRange(0.5, 1000),
    default=50.0,
    show_default=True,
    help="How much quicker than real time the rig runs, when it is not waiting for you.",
)
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    default=lambda: click.get_app_dir("bombcal-demo"),
    help="Where the demo keeps its records and settings.  [default: in your user folder]",
)
@click.option(
    "--build",
    type=click.Choice(list(BUILDS)),
    help="What the simulated instrument has fitted.  [default: as last time, or full]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(port: int, speed: float, data_dir: Path, build: str | None, no_browser: bool) -> None:
    """Run the whole instrument on the simulated rig, for this computer only."""
    import webbrowser

    from bombcal import screen_settings
    from bombcal.device import ThisComputer
    from bombcal.processes.claims import SUPERVISOR, claim
    from bombcal.processes.listening import listen
    from bombcal.processes.service import Service
    from bombcal.processes.web import serve
    from bombcal.simulated.paced import paced_station
    from bombcal_records import Store
    from bombcal_records.backups import configuration

    if math.isnan(speed):
        raise BadInput("--speed must be a number, such as 30.")
    config_path = data_dir / "demo.toml"

    def read_config() -> Config:
        config = load_config(config_path)
        simulation = replace(config.simulation or SimulationSettings(), speed=speed)
        return replace(config, simulation=simulation)

    def on_ready() -> None:
        click.echo(f"The simulated instrument is at {device.address()} (Ctrl+C stops it)")
        if not no_browser:
            webbrowser.open(device.address())

    with (
        plain_errors(),
        claim(Config(data_dir=data_dir, run_dir=data_dir), SUPERVISOR),
        listen("127.0.0.1", port) as listener,
        Store(data_dir) as store,
    ):
        if store.bombs.all(simulated=False):
            raise BadInput(f"{data_dir} holds a real instrument's records. Choose another folder.")
        if not config_path.exists():
            click.echo("Calibrating the simulated bomb, which takes a few seconds ...", err=True)
            config_path.touch()
        configuration.note_path(data_dir, config_path)
        if build:
            screen_settings.save(config_path, {"build": build})
        with paced_station(store, read_config, calibration_runs=CALIBRATION_RUNS) as station:
            bound = listener.getsockname()
            device = ThisComputer(config_path, station.instrument, bound, owns_computer=False)
            station = replace(station, read_settings=interpreter(config_path))
            serve(Service(), listener, station, device, on_ready)
