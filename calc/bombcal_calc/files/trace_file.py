"""From one run's numbers to a Trace, with an account of how it was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bombcal_calc.curve.thermometer import Platinum
from bombcal_calc.files import headings
from bombcal_calc.files.columns import Column
from bombcal_calc.files.hints import Hints
from bombcal_calc.files.layout.blocks import Block
from bombcal_calc.files.layout.buckets import is_not_the_bucket
from bombcal_calc.files.layout.joining import Joined
from bombcal_calc.files.run_csv import Recorded, read_recorded
from bombcal_calc.files.temperatures import find_scale
from bombcal_calc.files.times import (
    burn_in,
    ordered,
    possible_scales,
    refuse_part_of_a_rise,
    refuse_wrong_scale,
)
from bombcal_calc.trace import Floats, Trace

# Later than this, a number is a date or a time of day, and the run counts from its first reading.
_LATEST_START_S = 6 * 3600.0
UNUSED_MASS = (
    "A mass in the header is not used, since it may be the software's default. Give --mass."
)
UNUSED_MASSES = (
    "The workbook's table of masses is not used. Give --mass, or give the file to `bombcal batch`."
)


@dataclass(frozen=True, kw_only=True)
class TraceFile:
    """`metadata` holds the `name,value` lines above the table. `recorded` is set only for a file
    that bombcal exported, `platinum` only for one in ohms, and `name` only where the file holds
    several runs."""

    trace: Trace
    how_read: str
    warnings: tuple[str, ...]
    metadata: Mapping[str, str]
    recorded: Recorded | None = None
    platinum: Platinum | None = None
    name: str = ""

    @property
    def simulated(self) -> bool:
        return any(
            name.casefold() == "simulated" and text.casefold() not in ("no", "false", "0")
            for name, text in self.metadata.items()
        )

    @property
    def warnings_given_mass(self) -> tuple[str, ...]:
        """Those that still apply once the mass is known."""
        return tuple(each for each in self.warnings if each not in (UNUSED_MASS, UNUSED_MASSES))


def trace_file(run: Joined, hints: Hints) -> TraceFile:
    first = run.blocks[0]
    table, bucket = first.table, first.bucket
    used, times, warnings = ordered(run.time, run.readings)
    warnings += _unread_rows(run.blocks)
    warnings += dict.fromkeys(warning for block in run.blocks for warning in block.warnings)
    if run.restarted and hints.interval_s is None:
        warnings.append(
            f"The time starts again while the temperature carries on, so the {len(run.blocks)} "
            "blocks are taken as one run, each following straight on from the last."
        )
    if (every := table.sheet.every) > 1:
        warnings.append(f"The table is very large, so only one row in {every} is used.")
    unit = hints.temperature_unit or bucket.temperature_unit
    scale = find_scale(run.readings[used], unit, hints.platinum)
    celsius = scale.celsius(run.readings[used])
    time_s, time_words = _in_seconds(first.time.holding(run.time), times, celsius, hints)
    if unit is None and headings.names_signal(bucket.name):
        warnings.append(
            f"{bucket.label} is a sensor's signal, but is read as degrees, so the rise is not in "
            "kelvins. Convert it to °C."
        )
    elif hints.temperature_column is None and is_not_the_bucket(bucket):
        warnings.append(f"{bucket.label} may not be the bucket. Check --temperature-column.")
    jacket = first.jacket if scale.platinum is None else None
    # The lines above a table describe its first run, and not those stacked below.
    metadata = table.metadata if first.rows[0] == table.rows[0] else {}
    recorded = read_recorded(metadata)
    if recorded is None:
        warnings += _unused_masses(metadata)
    account = [
        f"{table.sheet.form}: {len(time_s)} readings"
        + f" in {len(run.blocks)} blocks" * (len(run.blocks) > 1)
        + " with a decimal comma" * bucket.values.decimal_comma,
        time_words,
        f"temperature from {bucket.label} in {scale.words}",
        *([f"jacket from {jacket.label}"] if jacket else []),
    ]
    if first.unused:
        places = ", ".join(str(place + 1) for place in first.unused[:8])
        account.append(f"column(s) {places}{' and more' * (len(first.unused) > 8)} not used")
    return TraceFile(
        trace=Trace(time_s, celsius, scale.celsius(run.jacket[used]) if jacket else None),
        how_read="; ".join(account),
        warnings=tuple(text[0].upper() + text[1:] for text in (*warnings, *scale.warnings)),
        metadata=metadata,
        recorded=recorded,
        platinum=scale.platinum,
    )


def _unread_rows(blocks: Sequence[Block]) -> list[str]:
    unread = []
    for block in blocks:
        timed, read = (np.isfinite(c.values.numbers) for c in (block.time, block.bucket))
        rows = np.flatnonzero(timed != read)
        # Times may be filled in beyond the readings, or be shared with a longer run.
        beyond = (rows < block.usable[0]) | (rows > block.usable[-1])
        sheet, place = block.table.sheet, block.bucket.place
        unread += [
            (sheet, index)
            for index, outside in zip(block.rows[rows].tolist(), beyond.tolist(), strict=True)
            if not outside or "".join(sheet.row(index, place + 1)[place:]).strip()
        ]
    if not unread:
        return []
    sheet, index = unread[0]
    shown = ", ".join(cell.strip() for cell in sheet.row(index, 8))
    return [
        f"Left out {len(unread)} row(s) without a readable time and temperature; the first is "
        f"line {sheet.lines[index]}: {shown!r:.60}."
    ]


def _in_seconds(time: Column, times: Floats, celsius: Floats, hints: Hints) -> tuple[Floats, str]:
    if hints.interval_s is not None:
        return times - times[0], f"a reading every {hints.interval_s:g} s"
    scales = possible_scales(time.values, time.time_unit)
    fitting = (
        w for w, scale_s in scales.items() if len(scales) > 1 and burn_in(times * scale_s, celsius)
    )
    words, judged = next(fitting, ""), not time.values.clock_fields and not time.time_unit
    if judged and not words and len(scales) > 1:
        refuse_part_of_a_rise(celsius)
    # With no burn at any scale the likeliest will do, since the run is then refused as such.
    words = words or next(iter(scales))
    refuse_wrong_scale(times * scales[words], celsius, words)
    account = f"time from {time.label} in {words}" + (", judged by the burn's pace" * judged)
    account += f", {time.values.spelled}" * bool(time.values.spelled)
    start_s = times[0] * scales[words]
    if not -_LATEST_START_S <= start_s <= (120 if time.values.clock_fields else _LATEST_START_S):
        return (times - times[0]) * scales[words], f"{account}, counted from the first reading"
    return times * scales[words], account


def _unused_masses(metadata: Mapping[str, str]) -> list[str]:
    return [UNUSED_MASS] * any(map(headings.names_mass, metadata))
