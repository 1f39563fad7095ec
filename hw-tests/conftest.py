from pathlib import Path


def pytest_addoption(parser):
    parser.addoption(
        "--instrument",
        type=Path,
        metavar="CONFIG",
        help="bring up the instrument that is running from this configuration, not a simulated one",
    )
