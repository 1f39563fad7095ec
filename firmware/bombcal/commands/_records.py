"""What the commands that work on stored records share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from bombcal.cli import BadInput

data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    default="/var/lib/bombcal",
    show_default=True,
    help="The folder that holds the records.",
)


@contextmanager
def refusals_as_bad_input() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise BadInput(str(error)) from error
    except OSError as error:
        if error.strerror is None:
            raise BadInput(str(error)) from error
        raise BadInput(
            f"Cannot use {error.filename or 'the disk'}: {error.strerror}. Check the name, the "
            "room on the disk and this user's rights."
        ) from error
