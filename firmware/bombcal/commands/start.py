import sys
from contextlib import ExitStack
from pathlib import Path

import click

from bombcal.cli import BadInput, plain_errors
from bombcal.commands._config import users_data_dir
from bombcal.config import DEFAULT_CONFIG, Config, WebSettings, load_config
from bombcal.processes.claims import SUPERVISOR, AlreadyRunning, claim

_NEW_CONFIG = """\
# Made by `bombcal start`. The Settings page changes it, and keeps what you add.
build = "probe"
own_computer = false
data_dir = "."
run_dir = "run"

[bucket_probe]
kind = "serial"

[web]
host = "127.0.0.1"
"""


def _address(config: Config) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(config.web.host, config.web.host)
    return f"http://{f'[{host}]' if ':' in host else host}:{config.web.port}/"


def _free_port(web: WebSettings, asked: int | None) -> int:
    """The port that was asked for. Otherwise last time's, or any if that is taken."""
    from bombcal.processes.listening import listen

    try:
        listener = listen(web.host, web.port if asked is None else asked)
    except OSError:
        if asked is not None:
            raise
        click.echo(f"Another program has port {web.port}, so bombcal takes another.", err=True)
        listener = listen(web.host, 0)
    with listener:
        return int(listener.getsockname()[1])


def _prepared(config_path: Path) -> Config:
    from bombcal.processes.addresses import write_atomically

    folder = config_path.parent
    if not config_path.exists():
        if (folder / "demo.toml").exists():
            raise BadInput(f"{folder} holds the demo's records. Choose another --data-dir.")
        write_atomically(config_path, _NEW_CONFIG)
    config = load_config(config_path)
    if config.own_computer:
        raise BadInput(
            f"{config_path} was not made by this command. Choose another --data-dir, or use: "
            f"bombcal serve --config {config_path}"
        )
    return config


@click.command()
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    default=users_data_dir,
    help="Where to keep the records and settings.  [default: in your user folder]",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help="Of the pages. 0 takes any free one.  [default: as last time, or 8080]",
)
@click.option(
    "--serial-port",
    metavar="NAME",
    help="The thermometer's, such as COM3 or /dev/ttyUSB0.  [default: choose it on the page]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(data_dir: Path, port: int | None, serial_port: str | None, no_browser: bool) -> None:
    """Use your own calorimeter from this computer, with a serial thermometer or with files."""
    import webbrowser

    from bombcal import screen_settings
    from bombcal.processes import supervisor

    config_path = data_dir.absolute() / DEFAULT_CONFIG.name

    def show() -> None:
        if not no_browser:
            webbrowser.open(_address(config))

    def on_ready() -> None:
        click.echo(f"Its records are in {config.data_dir}. Leave this running: Ctrl+C stops it.")
        show()

    with plain_errors(), ExitStack() as held:
        config = _prepared(config_path)
        try:
            held.enter_context(claim(config, SUPERVISOR))
        except AlreadyRunning:
            running = f"bombcal is already running from this folder, at {_address(config)}"
            if serial_port is not None or port not in (None, 0, config.web.port):
                raise BadInput(f"{running} Stop it first, to change a port from here.") from None
            click.echo(running)
            show()
            return
        if (free := _free_port(config.web, port)) != config.web.port:
            screen_settings.write(config_path, {"web.port": free})
        if serial_port is not None:
            chosen = {"bucket_probe.kind": "serial", "bucket_probe.port": serial_port}
            screen_settings.save(config_path, chosen)
        config = load_config(config_path)
        sys.exit(supervisor.run(config_path, config, on_ready, needs_only_pages=True))
