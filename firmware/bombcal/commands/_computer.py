"""The computer as the doctor sees it: system files, and what its programs print."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

_TIMEOUT_S = 60.0


@dataclass(frozen=True)
class Computer:
    root: Path = Path("/")

    def read(self, path: str) -> str:
        """Empty if the file is not there."""
        try:
            return (self.root / path).read_text(encoding="utf-8", errors="replace").strip("\0\n ")
        except OSError:
            return ""

    def read_all(self, pattern: str) -> list[str]:
        return [self.read(str(path.relative_to(self.root))) for path in self.root.glob(pattern)]

    def run(self, *command: str) -> str:
        """What it printed, errors included, or why it could not run."""
        # lgpio leaves a pipe in the folder where it is imported.
        with tempfile.TemporaryDirectory() as folder:
            try:
                done = subprocess.run(command, cwd=folder, capture_output=True, timeout=_TIMEOUT_S)
            except (OSError, subprocess.TimeoutExpired) as error:
                return f"{command[0]} could not run: {error}"
        return (done.stdout + done.stderr).decode(errors="replace").strip()

    @property
    def model(self) -> str:
        return self.read("proc/device-tree/model")

    @property
    def has_services(self) -> bool:
        return (self.root / "usr/local/lib/systemd/system/bombcal@.service").exists()

    @property
    def boot_settings(self) -> list[str]:
        lines = self.read("boot/firmware/config.txt").splitlines()
        return [setting for line in lines if (setting := line.partition("#")[0].strip())]
