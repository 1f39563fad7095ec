"""Options that several calculating commands share."""

import contextlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import click

from bombcal.cli import BadInput
from bombcal_calc import SAMPLE_FIELDS, STANDARDS, Calibration, InputError, Sample, SampleField

_Command = TypeVar("_Command", bound=Callable[..., Any])

standard_option = click.option(
    "--standard", type=click.Choice(list(STANDARDS)), default="iso1928", show_default=True
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


@contextlib.contextmanager
def refusing_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise BadInput(str(error)) from None


def read_calibration(path: Path) -> Calibration:
    try:
        return Calibration.from_dict(json.loads(path.read_bytes()))
    except (OSError, ValueError) as error:
        cause = str(error).rstrip(".")
        raise InputError(
            f"{path} is not a calibration ({cause}). Make one with `bombcal calibration --json`."
        ) from None


def sample_options(command: _Command) -> _Command:
    """Add an option for each field of a sample."""
    for field in reversed(SAMPLE_FIELDS):
        command = _option(field)(command)
    return command


def sample_from(options: dict[str, Any], base: Sample | None = None) -> Sample | None:
    """Take the sample's options out of `options`. None if there is no sample at all."""
    given = {field.name: options.pop(field.name, None) for field in SAMPLE_FIELDS}
    texts = {name: str(value) for name, value in given.items() if value is not None}
    if not texts:
        return base
    if base is None and "mass_g" not in texts:
        raise BadInput("The sample's options need its mass. Add --mass, in grams.")
    with refusing_bad_input():
        return Sample.from_text(texts, base=base)


def _option(field: SampleField) -> Callable[[_Command], _Command]:
    word = "mass" if field.name == "mass_g" else field.name.replace("_", "-")
    text = field.label + (f", {field.unit}" if field.unit else "") + f". {field.help}"
    if field.default:
        text += f" [default: {field.default}]"
    if field.type == "flag":
        return click.option(f"--{word}/--no-{word}", field.name, default=None, help=text)
    if field.type == "choice":
        return click.option(f"--{word}", field.name, type=click.Choice(field.choices), help=text)
    return click.option(f"--{word}", field.name, metavar=field.type.upper(), help=text)
