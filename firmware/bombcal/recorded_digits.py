"""A run is recorded to a millisecond and a microkelvin. Further digits are only arithmetic's.

The result is worked out from the recorded numbers, so a file of them gives it again.
"""

from dataclasses import replace

from bombcal_calc import Known
from bombcal_control.events import Event, PeriodsMarked, RunEnded, SecondRead
from bombcal_control.thermometers import Second
from bombcal_records.export.digits import READ_BACK, to_digits

_TIME_DECIMALS, _READING_DECIMALS, _FIGURE_DIGITS = 3, 6, 7


def as_recorded(event: Event) -> Event:
    match event:
        case SecondRead(run_id, (time_s, *readings)):
            rounded = (round(reading, _READING_DECIMALS) for reading in readings)
            return SecondRead(run_id, Second(round(time_s, _TIME_DECIMALS), *rounded))
        case PeriodsMarked(run_id, fore_start_s, fired_at_s, main_end_s, known):
            known = known and Known(**to_digits(vars(known), _FIGURE_DIGITS))
            return PeriodsMarked(run_id, _ms(fore_start_s), _ms(fired_at_s), _ms(main_end_s), known)
        case RunEnded(facts=facts, burns=burns):
            facts = to_digits(dict(facts), _FIGURE_DIGITS)
            return replace(event, facts=facts, burns=to_digits(burns, READ_BACK))
    return event


def _ms(time_s: float | None) -> float | None:
    return None if time_s is None else round(time_s, _TIME_DECIMALS)
