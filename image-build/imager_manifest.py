"""Write the manifest without which Raspberry Pi Imager will not customise an image on disk.

    python3 image-build/imager_manifest.py dist/IMAGE.img.xz

It names the image by its full path, so run it again if the image moves.
"""

import hashlib
import json
import lzma
import sys
from datetime import date
from pathlib import Path

ICON = Path(__file__).resolve().parents[1] / "webui/bombcal_webui/static/icon.svg"
MODELS = {f"Raspberry Pi {number}": f"pi{number}-64bit" for number in (5, 4, 3)}


def describe(image: Path) -> dict[str, object]:
    with image.open("rb") as packed:
        packed_sha256 = hashlib.file_digest(packed, "sha256").hexdigest()
    with lzma.open(image) as card:
        card_sha256, card_bytes = hashlib.file_digest(card, "sha256").hexdigest(), card.tell()
    return {
        "name": "bombcal",
        "description": "A controller for oxygen bomb calorimeters, on Raspberry Pi OS Lite",
        "icon": ICON.as_uri(),
        "url": image.resolve().as_uri(),
        "release_date": date.fromtimestamp(image.stat().st_mtime).isoformat(),
        "extract_size": card_bytes,
        "extract_sha256": card_sha256,
        "image_download_size": image.stat().st_size,
        "image_download_sha256": packed_sha256,
        "devices": list(MODELS.values()),
        "init_format": "cloudinit-rpi",
    }


def write_manifest(image: Path) -> Path:
    devices = [
        {"name": name, "description": "64-bit", "tags": [tag], "matching_type": "exclusive"}
        for name, tag in MODELS.items()
    ]
    manifest = {"imager": {"devices": devices}, "os_list": [describe(image)]}
    target = image.with_name("bombcal.rpi-imager-manifest")
    target.write_text(json.dumps(manifest, indent=2) + "\n")
    return target


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        print(f"For Raspberry Pi Imager: {write_manifest(Path(sys.argv[1]))}")
    except (OSError, EOFError, lzma.LZMAError) as error:
        sys.exit(f"Error: {sys.argv[1]} is not a whole .img.xz ({error}). Build or copy it again.")
