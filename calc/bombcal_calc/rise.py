"""A corrected temperature rise, with everything that went into it."""

from dataclasses import dataclass

from bombcal_calc.explanation import Step, Term


@dataclass(frozen=True)
class SharedErrors:
    """What a rise has in common with the others that were fitted with the same `curve`.

    Each part is how far one standard deviation of one independent cause moves this rise.
    """

    curve: str
    parts_k: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Rise:
    """`uncertainty_k` is the half-width of the 95 % interval; `budget` lists its terms, largest
    first. The fore-period ends at `fired_at_s` and the after-period starts at `main_end_s`;
    `initial_c` and `final_c` are the bucket's temperatures at those two times, on the lines of
    the two drifts. The curve fit's lines are its own, as if all the heat had arrived. When the rise
    is `extrapolated`, the readings stop at `main_end_s` and `final_c` is predicted too.
    """

    rise_k: float
    uncertainty_k: float
    standard_uncertainty_k: float
    method: str
    fired_at_s: float
    main_end_s: float
    initial_c: float
    final_c: float
    fore_drift_k_per_min: float
    after_drift_k_per_min: float
    cooling_constant_per_min: float
    fore_period_s: float
    after_period_s: float
    noise_k: float
    resolution_k: float
    extrapolated: bool = False
    warnings: tuple[str, ...] = ()
    working: tuple[Step, ...] = ()
    budget: tuple[Term, ...] = ()
    shared_errors: SharedErrors | None = None  # they are part of the uncertainty
