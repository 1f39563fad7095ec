"""Result files of Parr calorimeters: one line of 36 fields, with no readings."""

import csv
import math
import os
import re
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

from bombcal_calc.errors import InputError
from bombcal_calc.files.parr_settings import (
    BENZOIC_ACID_J_PER_G,
    NITRIC_J_PER_ML,
    TITRANT_MOL_PER_L,
    likeliest_settings,
)
from bombcal_calc.inputs.conditions import Conditions
from bombcal_calc.inputs.sample import Sample
from bombcal_calc.units import BTU_PER_LB_J_PER_G, IT_CALORIE_J

_LONGEST_BYTES = 8192
_FIELDS = 36
_TIMESTAMP = re.compile(r"\d+[/.-]\d+[/.-]\d+[ T]\d+:\d")
# The places of the fields that are used, by Parr's names.
_PLACES = {
    "Units": 5,
    "UnitMultIfOther": 6,
    "BombEE": 8,
    "SampleWt": 9,
    "SpikeWt": 10,
    "Fuse": 11,
    "FuseFinal": 12,
    "Acid": 13,
    "AcidFinal": 14,
    "Sulfur": 15,
    "SulfurFinal": 16,
    "Hydrogen": 17,
    "MAD": 19,
    "MADFinal": 20,
    "InitTemp": 22,
    "DeltaT": 23,
    "HOC": 24,
    "Oxygen": 28,
    "Nitrogen": 30,
    "MAR": 32,
}
_UNIT_J_PER_G = {0: 1000.0, 1: BTU_PER_LB_J_PER_G, 2: IT_CALORIE_J, 3: 0.001}
_OTHER_UNIT = 4  # a multiple of cal/g


@dataclass(frozen=True, kw_only=True)
class ParrResult:
    sample: Sample
    rise_k: float
    conditions: Conditions
    heat_capacity_j_per_k: float
    reported_j_per_g: float | None  # the instrument's own gross value
    final: bool
    how_read: str
    warnings: tuple[str, ...]

    @property
    def how_read_with_result(self) -> str:
        if not self.reported_j_per_g:
            return self.how_read
        return f"{self.how_read}; the instrument's own result is {self.reported_j_per_g:.0f} J/g"


def read_parr_result(
    source: str | os.PathLike[str] | bytes, *, name: str | None = None
) -> ParrResult | None:
    """Read a Parr result file, or return None if it is another kind of file.

    The file's name tells a standardization (.std.) from a determination, and a preliminary
    result (.plim.) from a final one; give `name` along with bytes.
    """
    if not isinstance(source, bytes):
        path, name = Path(source), name or Path(source).name
        try:
            with path.open("rb") as file:
                source = file.read(_LONGEST_BYTES + 1)
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    row = _result_row(source)
    return None if row is None else _interpret(row, (name or "").lower())


def _result_row(content: bytes) -> list[str] | None:
    if len(content) > _LONGEST_BYTES:
        return None
    try:
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    lines = [line for line in text.splitlines() if line.strip(",;\t ")]
    headed = bool(lines) and "SampleID" in lines[0] and "BombEE" in lines[0]
    rows = [_fields_of(line) for line in lines[headed:]]
    if not headed and not (rows and all(rows)):
        return None
    if len(rows) != 1 or not rows[0]:
        raise InputError(
            f"This Parr file holds {sum(map(bool, rows))} results. Give the instrument's own "
            "files, with one result in each."
        )
    return rows[0]


def _fields_of(line: str) -> list[str] | None:
    for separator in ",;\t":
        row = [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]
        if _PLACES["HOC"] < len(row) <= _FIELDS + 1 and _TIMESTAMP.match(row[1]):
            return row + [""] * (_FIELDS - len(row))
    return None


def _interpret(row: list[str], name: str) -> ParrResult:
    numbers = {field: _number(field, row[place]) for field, place in _PLACES.items()}
    for field in ("BombEE", "SampleWt", "DeltaT"):
        if numbers[field] <= 0:
            raise InputError(
                f"This Parr result has no {field}. Export the run again once it is in."
            )
    standardization = ".std." in name
    reported = None if standardization else _reported_j_per_g(numbers)
    warnings = []
    if standardization:
        warnings.append(
            f"The benzoic acid is taken as certified at {BENZOIC_ACID_J_PER_G:.0f} J/g."
        )
    target = BENZOIC_ACID_J_PER_G if standardization else reported
    settings = likeliest_settings(numbers, target, warnings)
    fuse_cal = settings.fuse_cal

    def finding(field: str) -> float | None:
        return numbers[field] if numbers[f"{field}Final"] else None

    analysis: dict[str, Any] = {
        f"{part.lower()}_percent": numbers[part] or None
        for part in ("Hydrogen", "Oxygen", "Nitrogen")
    }
    titre_ml, nitric_j = finding("Acid"), None
    if settings.nitric_only and titre_ml is not None:
        nitric_j, titre_ml = titre_ml * NITRIC_J_PER_ML, None
    unsettled = [field for field in ("Fuse", "Acid") if not numbers[f"{field}Final"]]
    if final := ".plim." not in name and not unsettled:
        state = "final"
    else:
        state = "preliminary"
        warnings.append("The instrument marks this result as preliminary.")
    sample = Sample(
        name=row[0],
        kind="calibration" if standardization else "sample",
        certified_j_per_g=BENZOIC_ACID_J_PER_G if standardization else None,
        mass_g=numbers["SampleWt"],
        aid_g=numbers["SpikeWt"],
        aid_j_per_g=settings.spike_j_per_g if numbers["SpikeWt"] else None,
        wire_j=None if "Fuse" in unsettled else numbers["Fuse"] * fuse_cal * IT_CALORIE_J,
        titrant_ml=titre_ml,
        nitric_acid_j=nitric_j,
        titrant_mol_per_l=TITRANT_MOL_PER_L,
        sulfur_percent=finding("Sulfur"),
        moisture_percent=finding("MAD"),
        total_moisture_percent=numbers["MAR"] or None,
        analysis_basis="as-determined",
        **analysis,
    )
    initial_c = numbers["InitTemp"] or None
    return ParrResult(
        sample=sample,
        rise_k=numbers["DeltaT"],
        conditions=Conditions(
            bomb=row[_FIELDS - 1] or row[7],
            day=_day(row[1]),
            initial_c=initial_c,
            final_c=initial_c and initial_c + numbers["DeltaT"],
        ),
        heat_capacity_j_per_k=numbers["BombEE"] * IT_CALORIE_J,
        reported_j_per_g=reported,
        final=final,
        how_read=(
            f"a {state} Parr {'standardization' if standardization else 'determination'} in IT "
            f"calories; fuse taken at {fuse_cal:g} cal a unit, titrant at {TITRANT_MOL_PER_L} N"
            + (", for the nitric acid alone" if settings.nitric_only else "")
        ),
        warnings=tuple(warnings),
    )


def _number(field: str, cell: str) -> float:
    try:
        number = float(cell.replace(",", ".") or 0)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{field} in this Parr result is {cell!r:.40}. It must be a number.")
    return number


def _day(timestamp: str) -> date | None:
    try:
        return datetime.strptime(timestamp, "%m/%d/%y %H:%M:%S").date()
    except ValueError:  # a spreadsheet has rewritten it, perhaps with day and month swapped
        return None


def _reported_j_per_g(numbers: dict[str, float]) -> float | None:
    if numbers["Units"] == _OTHER_UNIT and numbers["UnitMultIfOther"] > 0:
        return numbers["HOC"] / numbers["UnitMultIfOther"] * IT_CALORIE_J or None
    return numbers["HOC"] * _UNIT_J_PER_G.get(round(numbers["Units"]), 0) or None
