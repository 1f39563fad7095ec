"""What the kiosk and the installer need to know about the instrument on this computer.

They run this with the installed release's Python, so that its own reader reads the configuration.
The installer must also mend a release that does not start, so the standard library will do.
"""

import json
import sys
import tomllib
from contextlib import suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import NamedTuple

DEFAULT_PORT = 8080
DEFAULT_DATA_DIR = "/var/lib/bombcal"
ANNOUNCED_PORT = Path("/run/bombcal-web/port")
AT_REST = ("idle", "result", "aborted", "faulted")


class Settings(NamedTuple):
    host: str
    port: int
    data_dir: Path


def _settings(config: Path) -> Settings:
    with suppress(Exception):  # A broken release may fail in any way.
        from bombcal.config import salvage_config

        read = salvage_config(config)
        return Settings(read.web.host, read.web.port, read.data_dir)
    folder, port = DEFAULT_DATA_DIR, DEFAULT_PORT
    with suppress(OSError, ValueError, KeyError, TypeError):
        table = tomllib.loads(config.read_text(encoding="utf-8-sig"))
        folder = table.get("data_dir", folder)
        port = int(table["web"]["port"])
    return Settings("127.0.0.1", port, config.parent / str(folder))


def _status(host: str, port: int) -> bytes | None:
    connection = HTTPConnection(host, port, timeout=10)
    try:
        connection.request("GET", "/api/v1/status")
        return connection.getresponse().read()
    except (OSError, HTTPException):
        return None
    finally:
        connection.close()


def _ports(config: Path) -> list[int]:
    """The port in use may be any free one, or that of the configuration before an edit."""
    ports = [_settings(config).port, DEFAULT_PORT]
    with suppress(OSError, ValueError):
        ports.insert(0, int(ANNOUNCED_PORT.read_text()))
    return [port for port in dict.fromkeys(ports) if 0 < port < 65536]


def address(config: Path) -> str | None:
    """The address of the pages, or None while nothing answers. They are always on loopback too."""
    answering = (port for port in _ports(config) if _status("127.0.0.1", port) is not None)
    return next((f"http://127.0.0.1:{port}/" for port in answering), None)


def activity(config: Path) -> str:
    """The state of a run, tuning or self-test under way. Empty when there is none."""
    # The release being replaced may listen on its configured address alone.
    own = _settings(config).host
    hosts = dict.fromkeys(["127.0.0.1", {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(own, own)])
    answers = (_status(host, port) for port in _ports(config) for host in hosts)
    try:
        state = json.loads(next(filter(None, answers), b"{}")).get("state")
    except ValueError:
        return ""
    return state if isinstance(state, str) and state not in AT_REST else ""


def data_dir(config: Path) -> str:
    return str(_settings(config).data_dir)


if __name__ == "__main__":
    question, config_file = sys.argv[1:]
    print({"activity": activity, "data-dir": data_dir}[question](Path(config_file)))
