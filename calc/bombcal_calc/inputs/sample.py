"""Everything that the operator knows about one burn. The same sample serves every standard."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bombcal_calc.errors import InputError
from bombcal_calc.inputs.buoyancy import DENSITY_RANGE_G_PER_ML
from bombcal_calc.inputs.sample_field import SampleField, checked, parsed
from bombcal_calc.inputs.thermochemistry import mass_percents
from bombcal_calc.stored import Stored

KINDS = ("sample", "calibration", "check", "blank")
# The low end catches MJ/kg typed for J/g, and "26,454" read with a decimal comma.
ENERGY_RANGE_J_PER_G = (100, 150_000)
BOMB_RANGE_ML = (10, 2000)
CARBONATE_ML = 20.0  # added between the two titrations of ISO 1928 8.5.3
ADDITIONS = ("aid", "tape", "capsule", "cotton")

# Certificates of benzoic acid lie within 30 J/g of each other; this catches cal/g and slips.
BENZOIC_ACID_RANGE_J_PER_G = (26_300, 26_600)
_PERCENT = (0, 100)
_MOISTURE = (0, 99)
_GRAMS = (0, 20)


def _number(
    label: str, unit: str, limits: tuple[float, float], default: Any = None, help: str = ""
) -> Any:
    low, high = limits
    about = {"type": "number", "label": label, "unit": unit, "low": low, "high": high, "help": help}
    return dataclasses.field(default=default, metadata=about)


def _choice(label: str, *choices: str, help: str = "") -> Any:
    about = {"type": "choice", "label": label, "choices": choices, "help": help}
    return dataclasses.field(default=choices[0], metadata=about)


def _other(type: str, label: str, default: Any, help: str = "") -> Any:
    return dataclasses.field(default=default, metadata={"type": type, "label": label, "help": help})


# The field with which each group begins.
_GROUP_STARTS = {
    "name": "sample",
    "aid_g": "additions",
    "oxygen_mpa": "bomb",
    "soot": "findings",
    "wire_burned_mg": "other findings",
    "total_moisture_percent": "analysis",
    "dt_alpha": "IS 1448-6",
}


@dataclass(frozen=True, kw_only=True)
class Sample(Stored):
    """Only the mass is required. None means not known, and 0 means that there was none."""

    name: str = _other("text", "Name", "")
    kind: str = _choice(
        "Kind of run", *KINDS, help="A check burns a certified material; a blank, tape or an aid."
    )
    mass_g: float = _number("Mass", "g", (0.0001, 20), dataclasses.MISSING)
    material: str = _choice(
        "Material", "other", "bituminous-coal", "lignite", "coke", "liquid-fuel", "food"
    )
    expected_j_per_g: float | None = _number(
        "Expected value", "J/g", ENERGY_RANGE_J_PER_G, help="Keeps the charge safe: guess high."
    )
    certified_j_per_g: float | None = _number(
        "Certified value", "J/g", ENERGY_RANGE_J_PER_G, help="For a calibration or a check."
    )
    certified_basis: str = _choice(
        "Certified for a gram in",
        "unknown",
        "air",
        "vacuum",
        help="As the certificate says. Benzoic acid gives about 26454 J/g in air, 26434 in vacuum.",
    )
    certified_uncertainty_j_per_g: float = _number(
        "Certificate's 95 % uncertainty", "J/g", (0, 2000), 6.0
    )
    formula: str = _other("text", "Chemical formula", "", "Such as C10H8; gives molar energies.")

    aid_g: float = _number("Combustion aid", "g", _GRAMS, 0.0)
    aid_j_per_g: float | None = _number("Aid's value", "J/g", ENERGY_RANGE_J_PER_G)
    tape_g: float = _number("Tape", "g", _GRAMS, 0.0)
    tape_j_per_g: float | None = _number("Tape's value", "J/g", ENERGY_RANGE_J_PER_G)
    capsule_g: float = _number("Capsule", "g", _GRAMS, 0.0)
    capsule_j_per_g: float | None = _number("Capsule's value", "J/g", ENERGY_RANGE_J_PER_G)
    cotton_g: float = _number("Cotton", "g", (0, 1), 0.0)
    cotton_j_per_g: float = _number(  # the default is from ISO 1928 9.6.1
        "Cotton's value", "J/g", ENERGY_RANGE_J_PER_G, 17_500.0
    )
    wire: str = _choice("Wire", "nickel-chromium", "iron", "platinum")
    wire_fitted_mm: float | None = _number(
        "Wire fitted", "mm", (0, 500), help="Counts as burned until the finding is in."
    )

    oxygen_mpa: float | None = _number("Oxygen, gauge", "MPa", (0.1, 10), help="30 bar is 3 MPa.")
    bomb_volume_ml: float | None = _number("Bomb volume", "ml", BOMB_RANGE_ML)
    bomb_water_ml: float = _number("Water in the bomb", "ml", (0, 50), 1.0)
    bucket_water_g: float | None = _number(
        "Water in the bucket", "g", (50, 20_000), help="On the total-mass basis, the whole mass."
    )
    filling_c: float | None = _number("Temperature at filling", "°C", (0, 50))
    total_mass_basis: bool = _other(
        "flag", "Total-mass basis", False, "Bucket, bomb and water are weighed together."
    )
    crucible_g: float | None = _number("Crucible", "g", (0, 100))
    crucible: str = _choice("Crucible material", "unknown", "platinum", "quartz", "steel")

    soot: bool | None = _other("flag", "Soot or unburned sample", None, "Rejects the run.")
    wire_burned_mm: float | None = _number("Wire burned", "mm", (0, 500))
    titrant_ml: float | None = _number("Titrant used", "ml", (0, 500))
    titrant_mol_per_l: float = _number(
        "Titrant strength", "mol/l", (0.001, 2), 0.1, "The normality: twice Na2CO3's molarity."
    )
    sulfur_percent: float | None = _number("Sulfur", "%", _PERCENT, help="Of the sample as burned.")
    moisture_percent: float | None = _number(
        "Moisture", "%", _MOISTURE, help="Of the sample as burned."
    )

    wire_burned_mg: float | None = _number("Wire burned, by mass", "mg", (0, 200))
    wire_j: float | None = _number("Wire or firing energy, fixed", "J", (0, 2000))
    nitric_acid_j: float | None = _number("Nitric acid, fixed", "J", (0, 2000))
    nitric_acid_j_per_kj: float | None = _number("Nitric acid factor", "J/kJ", (0, 20))
    barium_hydroxide_ml: float | None = _number(
        "Barium hydroxide used", "ml", (0, 200), help="0.05 mol/l; the first of two titrations."
    )
    hydrochloric_acid_ml: float | None = _number(
        "Hydrochloric acid used", "ml", (0, CARBONATE_ML), help="0.1 mol/l; the second."
    )
    acid_recovery_percent: float | None = _number("Acid recovery", "%", (1, 150))

    total_moisture_percent: float | None = _number("Moisture as received", "%", _MOISTURE)
    analysis_basis: str = _choice(
        "Basis of the analysis",
        "dry",
        "as-determined",
        "as-determined-with-water",
        help="In the last, hydrogen and oxygen include those of the moisture.",
    )
    hydrogen_percent: float | None = _number("Hydrogen", "%", _PERCENT)
    oxygen_percent: float | None = _number("Oxygen in the sample", "%", _PERCENT)
    nitrogen_percent: float | None = _number("Nitrogen", "%", _PERCENT)
    carbon_percent: float | None = _number("Carbon", "%", _PERCENT)
    ash_percent: float | None = _number("Ash", "%", (0, 99))
    volatile_percent: float | None = _number("Volatile matter", "%", _PERCENT)
    density_g_per_ml: float | None = _number("Density", "g/ml", DENSITY_RANGE_G_PER_ML)
    specific_heat_j_per_g_k: float | None = _number("Specific heat", "J/(g·K)", (0, 10))

    dt_alpha: float | None = _number("Water's coefficient α", "J/(K·kg)", (-100, 100))
    dt_beta: float | None = _number("Steel's coefficient β", "J/(K·kg)", (-100, 100))
    water_kg: float | None = _number("Water in the calorimeter", "kg", (0, 20))
    steel_kg: float | None = _number("Steel in the calorimeter", "kg", (0, 20))
    brass_kg: float = _number("Brass and bronze in the calorimeter", "kg", (0, 20), 0.0)

    # No form asks for this. It tells a bomb water of 1 ml that was typed from the default.
    bomb_water_entered: bool = False

    def __post_init__(self) -> None:
        for field in SAMPLE_FIELDS:
            object.__setattr__(self, field.name, checked(field, getattr(self, field.name)))
        _check_what_goes_together(self)
        _check_findings(self)

    @classmethod
    def from_text(cls, texts: Mapping[str, str], *, base: "Sample | None" = None) -> "Sample":
        """Read typed fields. An empty one takes its default, and an absent one is kept from `base`.

        A new way of giving the acid or the wire takes the place of the one that `base` has.

        >>> Sample.from_text({"mass_g": "0,9372"}).mass_g
        0.9372
        """
        entries: dict[str, Any] = dataclasses.asdict(base) if base else {"mass_g": None}
        for ways in (_ACID_WAYS, _WIRE_WAYS):
            if any(texts.get(name, "").strip() for name in ways):
                entries |= dict.fromkeys(ways)
        for name, text in texts.items():
            if name not in _FIELDS:
                raise InputError(f"A sample has no field {name!r:.40}. Check the spelling.")
            entries[name] = parsed(_FIELDS[name], text)
            if name == "bomb_water_ml":
                entries["bomb_water_entered"] = (
                    bool(text.strip()) and entries[name] == _FIELDS[name].default
                )
        return cls(**entries)

    def to_text(self) -> dict[str, str]:
        """The fields that differ from their defaults, as `from_text` reads them."""
        texts = {}
        for field in SAMPLE_FIELDS:
            entered = field.name == "bomb_water_ml" and self.bomb_water_entered
            if (value := getattr(self, field.name)) == field.default and not entered:
                continue
            if field.type == "flag":
                texts[field.name] = "yes" if value else "no"
            else:
                texts[field.name] = repr(value).removesuffix(".0") if field.unit else value
        return texts

    @property
    def like_benzoic_acid(self) -> bool:
        low, high = BENZOIC_ACID_RANGE_J_PER_G
        return low <= (self.certified_j_per_g or 0) <= high

    @property
    def pending(self) -> tuple[str, ...]:
        """The findings that are still to be entered. Until then a result is preliminary."""
        known = {
            "titration": bool(_given(self, *_ACID_WAYS)),
            "wire": self.wire == "platinum" or bool(_given(self, *_WIRE_WAYS)),
        }
        if self.kind == "sample" and not self.formula.strip():
            known["sulfur"] = bool(_given(self, "sulfur_percent", "barium_hydroxide_ml"))
            known["moisture"] = self.moisture_percent is not None
        return tuple(finding for finding, entered in known.items() if not entered)


def _describe_fields() -> tuple[SampleField, ...]:
    described, group = [], ""
    for field in (field for field in dataclasses.fields(Sample) if field.metadata):
        group = _GROUP_STARTS.get(field.name, group)
        required = field.default is dataclasses.MISSING
        default: Any = None if required else field.default
        described.append(
            SampleField(
                name=field.name, group=group, default=default, required=required, **field.metadata
            )
        )
    return tuple(described)


SAMPLE_FIELDS = _describe_fields()
_FIELDS = {field.name: field for field in SAMPLE_FIELDS}
_ACID_WAYS = ("titrant_ml", "nitric_acid_j", "nitric_acid_j_per_kj", "barium_hydroxide_ml")
_WIRE_WAYS = ("wire_burned_mm", "wire_burned_mg", "wire_j")


def _given(sample: Sample, *names: str) -> list[str]:
    return [name for name in names if getattr(sample, name) is not None]


def _require(sample: Sample, name: str, because: str) -> None:
    if getattr(sample, name) is None:
        raise InputError(
            f"{_FIELDS[name].label} ({name}) is missing. Enter it: {because}.", field=name
        )


def _check_what_goes_together(sample: Sample) -> None:
    if sample.kind in ("calibration", "check"):
        _require(sample, "certified_j_per_g", f"a {sample.kind} run rests on the certificate")
    if sample.kind == "calibration" and not sample.like_benzoic_acid:
        raise InputError(
            "That certified value is not benzoic acid's. Enter the certificate's value in J/g "
            "(about 26450), or burn other materials as checks.",
            field="certified_j_per_g",
        )
    if (
        sample.kind == "check"
        and sample.certified_basis == "vacuum"
        and not sample.like_benzoic_acid
    ):
        _require(sample, "density_g_per_ml", "a value for a gram in vacuum needs the buoyancy")
    for addition in ADDITIONS:
        if getattr(sample, f"{addition}_g"):
            _require(sample, f"{addition}_j_per_g", f"the {addition} burns too")
    if sample.total_mass_basis:
        _require(sample, "crucible_g", "on the total-mass basis the crucible displaces water")
    for together, because in (
        (("barium_hydroxide_ml", "hydrochloric_acid_ml"), "the titration has two steps"),
        (
            ("dt_alpha", "dt_beta", "water_kg", "steel_kg"),
            "the test temperature's D_T needs α, β, water and steel",
        ),
    ):
        if _given(sample, *together):
            for name in together:
                _require(sample, name, because)
    if sample.formula.strip():
        try:
            mass_percents(sample.formula)
        except InputError as error:
            error.field = "formula"
            raise


def _check_findings(sample: Sample) -> None:
    for ways in (_ACID_WAYS, _WIRE_WAYS):
        if len(given := _given(sample, *ways)) > 1:
            labels = " and ".join(f"“{_FIELDS[name].label}”" for name in given)
            raise InputError(
                f"{labels} give the same correction. Enter only one of them.", field=given[-1]
            )
    if sample.wire_fitted_mm is not None and (sample.wire_burned_mm or 0) > sample.wire_fitted_mm:
        raise InputError(
            f"{sample.wire_burned_mm:g} mm of wire burned, but only {sample.wire_fitted_mm:g} mm "
            "was fitted. Correct one of them.",
            field="wire_burned_mm",
        )
    if sample.barium_hydroxide_ml is not None:
        if sample.sulfur_percent is not None:
            raise InputError(
                "The two titrations give the sulfur. Enter them or it, not both.",
                field="sulfur_percent",
            )
        # A few drops short is the burettes' error on a sample without sulfur.
        if sample.barium_hydroxide_ml + (sample.hydrochloric_acid_ml or 0) < CARBONATE_ML - 0.3:
            raise InputError(
                "The two titrations add up to less than the 20 ml of carbonate, which would mean "
                "less than no sulfur. Check both volumes.",
                field="barium_hydroxide_ml",
            )
    parts = ("hydrogen", "oxygen", "nitrogen", "carbon", "sulfur", "ash")
    total = sum(getattr(sample, f"{part}_percent") or 0 for part in parts)
    if sample.analysis_basis == "as-determined":
        total += sample.moisture_percent or 0
    if total > 102:  # separate analyses need not add up exactly
        raise InputError(
            f"The analysis adds up to {total:g} %. Check the figures and their basis.",
            field=max((f"{p}_percent" for p in parts), key=lambda name: getattr(sample, name) or 0),
        )
