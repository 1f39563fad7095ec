"""A certificate's value for what the balance showed: a gram weighed in air."""

from bombcal_calc.inputs.buoyancy import true_grams
from bombcal_calc.inputs.sample import Sample
from bombcal_calc.propagation import Uncertain, Worksheet, plain
from bombcal_calc.standards.standard import Standard

_BENZOIC_ACID_G_PER_ML = 1.32  # NBS Monograph 7 footnote 15
# Benzoic acid is certified near 26434 J/g for a gram in vacuum, and near 26454 for one in air.
_LIKE_VACUUM_J_PER_G = (26_400, 26_444)
_BUOYANCY_J_PER_G = 20.0


def certified_in_air(sheet: Worksheet, sample: Sample) -> Uncertain:
    """Every run of a series has the same error in this, whichever lot it burned."""
    value = sheet.shared(
        "Certificate", sample.certified_j_per_g or 0, sample.certified_uncertainty_j_per_g / 2
    )
    if _perhaps_in_vacuum(sample):
        return value + sheet.shared("Certificate, perhaps in vacuum", 0, _BUOYANCY_J_PER_G / 2)
    if sample.certified_basis != "vacuum":
        return value
    formula, grams = true_grams(sample.density_g_per_ml or _BENZOIC_ACID_G_PER_ML)
    return sheet.line(
        "Certified value for a gram weighed in air",
        f"{{}} × {formula}",
        value,
        value=value * grams,
        unit="J/g",
        clause="ASTM D4809 3.2.3",
    )


def certified_as_burned(sample: Sample, standard: Standard, final_c: float | None) -> float | None:
    """What a check should give: benzoic acid's value moves with the conditions (ISO 1928 C.2)."""
    if sample.certified_j_per_g is None:
        return None
    sheet = Worksheet()
    shift = standard.benzoic_acid_shift(sheet, sample, final_c) if sample.like_benzoic_acid else 0
    return plain(certified_in_air(sheet, sample) + shift)


def vacuum_doubts(*samples: Sample) -> list[str]:
    """Warnings of values that seem to be taken for the wrong gram, each given once."""
    doubts = []
    for sample in samples:
        if _perhaps_in_vacuum(sample):
            doubts.append(
                f"A certified value of {sample.certified_j_per_g:g} J/g looks like one for a gram "
                "in vacuum, but is used for a gram weighed in air, which would make it 0.08 % low. "
                "Say which the certificate gives, air or vacuum."
            )
        if sample.certified_basis == "vacuum" and _like_air(sample):
            doubts.append(
                f"A certified value of {sample.certified_j_per_g:g} J/g looks like one for a gram "
                "in air, but is corrected as one in vacuum, which would make it 0.08 % high. "
                "Check which the certificate gives, air or vacuum."
            )
        if sample.aid_g and _like_vacuum(sample.aid_j_per_g):
            doubts.append(
                f"The aid's {sample.aid_j_per_g:g} J/g looks like benzoic acid's value for a gram "
                f"in vacuum. If it is, add {_BUOYANCY_J_PER_G:g} J/g for a gram weighed in air."
            )
    return list(dict.fromkeys(doubts))


def _perhaps_in_vacuum(sample: Sample) -> bool:
    unknown = sample.kind in ("calibration", "check") and sample.certified_basis == "unknown"
    return unknown and _like_vacuum(sample.certified_j_per_g)


def _like_air(sample: Sample) -> bool:
    return sample.like_benzoic_acid and (sample.certified_j_per_g or 0) >= _LIKE_VACUUM_J_PER_G[1]


def _like_vacuum(j_per_g: float | None) -> bool:
    low, high = _LIKE_VACUUM_J_PER_G
    return low <= (j_per_g or 0) < high
