"""The `bombcal` command. A subcommand is imported only when used, so each starts quickly."""

import importlib
import io
import os
import pkgutil
import sys

import click

from bombcal import __version__, commands

# Our matrices are tiny: BLAS worker threads would only cost memory and disturb the loop.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


class BadInput(click.ClickException):
    """One message that names the cause and the cure."""

    exit_code = 2


class _CommandFolder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return sorted(name.replace("_", "-") for name in names if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command


@click.group(cls=_CommandFolder, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="bombcal")
def main() -> None:
    """Run an oxygen bomb calorimeter, simulate one, or work out its results."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        # Windows would pipe in its legacy code page, which has no Δ and no Chinese.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
