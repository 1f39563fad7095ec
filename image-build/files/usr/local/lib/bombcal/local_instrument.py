"""What the kiosk and the installer need to know about the instrument on this computer.

Standard library only, and content with a wrong configuration: both must work when bombcal does not.
"""

import json
import sys
import tomllib
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any

DEFAULT_PORT = 8080
DEFAULT_DATA_DIR = "/var/lib/bombcal"
AT_REST = ("idle", "result", "aborted", "faulted")


def _settings(config: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(config.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError):
        return {}


def _status(port: int) -> bytes | None:
    connection = HTTPConnection("127.0.0.1", port, timeout=10)
    try:
        connection.request("GET", "/api/v1/status")
        return connection.getresponse().read()
    except (OSError, HTTPException):
        return None
    finally:
        connection.close()


def _ports(config: Path) -> list[int]:
    web = _settings(config).get("web")
    port = web.get("port") if isinstance(web, dict) else None
    # With a wrong configuration the web process shows the error on the default port.
    return [port, DEFAULT_PORT] if isinstance(port, int) and 0 < port < 65536 else [DEFAULT_PORT]


def address(config: Path) -> str | None:
    """The address of the pages, or None while nothing answers."""
    answering = (port for port in _ports(config) if _status(port) is not None)
    return next((f"http://127.0.0.1:{port}/" for port in answering), None)


def activity(config: Path) -> str:
    """The state of a run, tuning or self-test under way. Empty when there is none."""
    answer = next(filter(None, map(_status, _ports(config))), b"{}")
    try:
        state = json.loads(answer).get("state")
    except ValueError:
        return ""
    return state if isinstance(state, str) and state not in AT_REST else ""


def data_dir(config: Path) -> str:
    return str(config.parent / str(_settings(config).get("data_dir", DEFAULT_DATA_DIR)))


if __name__ == "__main__":
    question, config_file = sys.argv[1:]
    print({"activity": activity, "data-dir": data_dir}[question](Path(config_file)))
