"""The five standards. To add one, add its file and name it here."""

from collections.abc import Mapping
from types import MappingProxyType

from bombcal_calc.errors import InputError
from bombcal_calc.standards.astm_d4809 import ASTM_D4809
from bombcal_calc.standards.astm_d5865 import ASTM_D5865
from bombcal_calc.standards.is1448_6 import IS_1448_6
from bombcal_calc.standards.iso1928 import ISO_1928
from bombcal_calc.standards.nbs7 import NBS_7
from bombcal_calc.standards.standard import Standard

STANDARDS: Mapping[str, Standard] = MappingProxyType(
    {standard.key: standard for standard in (ISO_1928, ASTM_D5865, ASTM_D4809, IS_1448_6, NBS_7)}
)


def standard_named(key: str) -> Standard:
    if key not in STANDARDS:
        raise InputError(f"{key!r} is not a known standard. Use one of {', '.join(STANDARDS)}.")
    return STANDARDS[key]
