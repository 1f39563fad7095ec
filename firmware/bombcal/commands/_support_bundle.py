"""The support bundle: a fixed list of facts, and never the database or a copied file."""

import dataclasses
import json
import platform
import re
import zipfile
from importlib import metadata
from pathlib import Path

from bombcal import __version__
from bombcal.commands._computer import Computer
from bombcal.config import Config
from bombcal_control.messages import Check

_FORMAT = 1
_LOG_LINES = 3000
_LONG_WORD = re.compile(r"[\w-]{20,}", re.ASCII)
# A log is free text. Should a secret ever reach one, it will be labelled, or be a long code.
_LABELLED = re.compile(r"(?i)((?:password|token|secret|cookie|authorization)\w*['\"]?\s*[=:]).*")


def write_bundle(
    target: Path, computer: Computer, config: Config | None, checks: list[Check]
) -> None:
    """Refuses to replace a file."""
    report = {
        "format": _FORMAT,
        "bombcal": __version__,
        "python": platform.python_version(),
        "system": platform.platform(),
        "model": computer.model,
        "checks": [dataclasses.asdict(check) for check in checks],
        # As understood, not as written: a comment in the file could say anything.
        "configuration": config and dataclasses.asdict(config),
        "boot_settings": computer.boot_settings,
        "libraries": sorted(f"{found.name} {found.version}" for found in metadata.distributions()),
    }
    texts = {"report.json": json.dumps(report, indent=2, default=str)}
    if computer.has_services:
        journal = ("journalctl", "--no-pager", "--no-hostname", f"--lines={_LOG_LINES}")
        log = computer.run(*journal, "--unit=bombcal*")
        texts["log.txt"] = _without_secrets(log, _tokens((config or Config()).run_dir))
    with zipfile.ZipFile(target, "x", zipfile.ZIP_DEFLATED) as bundle:
        for name, text in texts.items():
            bundle.writestr(name, text)


def _tokens(run_dir: Path) -> set[str]:
    tokens: set[str] = set()
    for path in filter(Path.is_file, run_dir.glob("*")):
        try:
            tokens.update(_LONG_WORD.findall(path.read_text(encoding="ascii", errors="replace")))
        except OSError:
            continue  # its process has just ended, and the token with it
    return tokens


def _without_secrets(log: str, tokens: set[str]) -> str:
    def hide(word: re.Match[str]) -> str:
        is_code = word[0] in tokens or any(map(str.isdigit, word[0]))
        return "[removed]" if is_code else word[0]

    return _LONG_WORD.sub(hide, _LABELLED.sub(r"\1 [removed]", log))
