from contextlib import closing

import pytest
from web_bench import Lab


@pytest.fixture
def lab(tmp_path):
    """Real hardware, as far as the pages can tell."""
    with closing(Lab(tmp_path)) as real:
        yield real


@pytest.fixture
def simulated_lab(tmp_path):
    with closing(Lab(tmp_path, simulated=True)) as simulated:
        yield simulated
