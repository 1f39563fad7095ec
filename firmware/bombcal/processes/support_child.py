"""`bombcal doctor --bundle`, run for the pages in a process of its own."""

import subprocess
import sys
import tempfile
from pathlib import Path

_TIMEOUT_S = 300.0


def support_bundle(config_path: Path) -> bytes:
    """It is small, and made in the temporary folder, since the card may be what is wrong."""
    with tempfile.TemporaryDirectory() as folder:
        bundle = Path(folder) / "support.zip"
        doctor = [sys.executable, "-m", "bombcal", "doctor"]
        doctor += [f"--config={config_path}", f"--bundle={bundle}"]
        try:
            # It exits with 1 when a check fails, which is when a bundle is wanted.
            said = subprocess.run(doctor, capture_output=True, timeout=_TIMEOUT_S).stderr
        except subprocess.TimeoutExpired:
            raise OSError("The support bundle took too long. Try again.") from None
        if not bundle.exists():
            cause = said.decode(errors="replace").strip().rpartition("\n")[2]
            raise OSError(f"The support bundle was not made. {cause}")
        return bundle.read_bytes()
