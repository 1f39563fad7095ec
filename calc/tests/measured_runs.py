"""The measured runs beside the repository, which the tests read in place."""

import csv
from pathlib import Path

import pytest

TRACES = Path(__file__).parents[3] / "shared" / "traces"
needs_traces = pytest.mark.skipif(
    not TRACES.is_dir(), reason=f"the measured runs are not at {TRACES}"
)


def expected_runs():
    if not TRACES.is_dir():
        return []
    with (TRACES / "expected.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
