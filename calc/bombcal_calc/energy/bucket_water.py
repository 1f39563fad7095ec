"""What more or less water in the bucket than the calibration had does to the heat capacity."""

import statistics
from collections.abc import Sequence

from bombcal_calc.errors import InputError
from bombcal_calc.inputs.sample import Sample
from bombcal_calc.propagation import Uncertain, Worksheet

WATER_J_PER_G_K = 4.18  # ISO 1928 9.6.2

_ALIKE_G = 0.5  # ISO 1928 8.3
# Another water level also wets another share of the bomb and bucket, which nothing corrects for.
_DOUBTFUL_FRACTION, _MISTAKEN_FRACTION = 0.02, 0.25


def calibrated_water_g(series: Sequence[Sample]) -> float | None:
    """The amount of water that a series' heat capacity holds for: the mean of those weighed."""
    weighed_g = _weighed_g(series)
    return statistics.fmean(weighed_g) if weighed_g else None


def extra_water_j_per_k(sheet: Worksheet, sample: Sample, series: Sequence[Sample]) -> float:
    """How far this run's water puts its heat capacity above that of the series."""
    calibrated_g = calibrated_water_g(series)
    if sample.bucket_water_g is None or calibrated_g is None:
        return 0.0
    extra: float = sheet.line(
        "Bucket water beyond the calibration's",
        "({} − {}) × {}",
        *(sample.bucket_water_g, calibrated_g, WATER_J_PER_G_K),
        value=(sample.bucket_water_g - calibrated_g) * WATER_J_PER_G_K,
        unit="J/K",
        clause="",
    )
    return extra


def with_own_water(
    sheet: Worksheet, sample: Sample, series: Sequence[Sample], heat_capacity: Uncertain
) -> Uncertain:
    """The heat capacity for a sample's own water, with a warning where that cannot be had."""
    water_g, calibrated_g = sample.bucket_water_g, calibrated_water_g(series)
    if calibrated_g is None:
        if water_g is not None:
            sheet.warnings.append(
                f"The heat capacity is used as it stands for {water_g:g} g of bucket water, since "
                "the water that it was found with is not known."
            )
        return heat_capacity
    if water_g is None:
        spread_g = statistics.pstdev(_weighed_g(series))
        if spread_g > _ALIKE_G:
            sheet.warnings.append(
                f"The bucket water is taken as the calibration's mean, {calibrated_g:.1f} g, "
                "though it varied from run to run. Enter this run's."
            )
        return heat_capacity + sheet.per_burn(
            "Bucket water, not weighed", 0, spread_g * WATER_J_PER_G_K
        )
    difference = f"The bucket water is {water_g:g} g, and the calibration's {calibrated_g:.1f} g."
    if abs(water_g / calibrated_g - 1) > _MISTAKEN_FRACTION:
        raise InputError(
            f"{difference} Correct the entry, or calibrate with this much water.",
            field="bucket_water_g",
        )
    if abs(water_g / calibrated_g - 1) > _DOUBTFUL_FRACTION:
        sheet.warnings.append(f"{difference} The correction for so large a difference is rough.")
    extra = extra_water_j_per_k(sheet, sample, series)
    return sheet.total("Heat capacity with this water", heat_capacity, extra, unit="J/K", clause="")


def _weighed_g(series: Sequence[Sample]) -> list[float]:
    return [sample.bucket_water_g for sample in series if sample.bucket_water_g is not None]
