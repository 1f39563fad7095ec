from datetime import timedelta

import pytest
from records_lab import Lab

from bombcal_records import Store, clock

# Collected for doctests, this file would clash with the other parts' files of the same name.
collect_ignore = ["conftest.py"]


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "data") as opened:
        yield opened


@pytest.fixture
def lab(store):
    return Lab(store)


@pytest.fixture
def calibrated(lab):
    lab.enter()
    return lab


@pytest.fixture
def move_clock(monkeypatch):
    def move(days):
        then = clock.now() + timedelta(days=days)
        monkeypatch.setattr(clock, "now", lambda: then)

    return move
