"""Shorthand and odd headings in typed tables, and the slips that must not pass in silence."""

import json

import numpy as np
import pytest
from saved_tables import as_text
from synthetic_runs import Run

from bombcal_calc import InputError, corrected_rise, read_trace, read_traces


def temperatures(rise_k, warmer_k=0.0):
    trace = Run(rise_k=rise_k, spacing_s=30, noise_k=0.0005).trace(np.random.default_rng(1))
    return [round(c + warmer_k, 3) for c in trace.temperature_c.tolist()][:41]


ACID, OTHER = temperatures(2.6), temperatures(1.9, 0.5)
TIMES = list(range(0, 1201, 30))
ROWS = list(zip(TIMES, ACID, strict=True))
HEAD = "Time (s)\tTemp (°C)\n"


def table(heads, *columns):
    return as_text([["Time (s)", *heads], *zip(TIMES, *columns, strict=True)])


def decimals_only(before, now):
    return f"{now:.3f}"[2 * (int(before) == int(now)) :]


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "".join(f"{t} +/- 1\t{c} ± 0.002\n" for t, c in ROWS),
        "".join(f"{t}s: {c}\n" for t, c in ROWS),
        "bomb=2 wire=7\n" + "".join(f"t={t} T={c}{' (lit)' * (t == 300)}\n" for t, c in ROWS),
        "".join(f"t = {t / 60} min; T = {c} °C\n" for t, c in ROWS).replace(".", ","),
        "".join(f"time:{t},room:21.3,bucket:{c}\n" for t, c in ROWS),
        "".join(f"{t} T={c}\n" for t, c in ROWS),
        "".join(f"t={t} T={c}\n" for t, c in ROWS).replace("t=60 T=", "60 ").replace("t=9", "r=9"),
        json.dumps([{"t": t, "temp": c} for t, c in ROWS]).replace("}, ", "},\n"),
        "".join(f"T({t}) = {c}\n" for t, c in ROWS),
        "".join(f"{t}s={c}\n" for t, c in ROWS),
        "".join(f"{t}&{c}\\\\\n" for t, c in ROWS),
        str(ROWS),
        f"t <- c{tuple(TIMES)}\nT <- c{tuple(ACID)}",
        "".join(f"{t / 60} min = {c}\n" for t, c in ROWS),
        "".join(f"时间：{t}秒 温度：{c}℃\n" for t, c in ROWS),
        f"import numpy as np\nt = {TIMES}\nT = np.array({ACID})".replace("0, ", "0,\n  "),
        "levels: (1, 2, 3, 4, 5)\n" + HEAD + "".join(f"{t}\t{c}\n" for t, c in ROWS),
        "min\ts\t°C\n" + "".join(f"{t // 60}\t{t % 60}\t{c}\n" for t, c in ROWS),
        table(["Heater", "Temp"], [n % 2 for n in range(41)], ACID).decode(),
        "".join(f"{t}{' Bomb fired' * (t == 300)} {c}\n" for t, c in ROWS),
        "Table 2\nTime (s)\nTemp (°C)\n" + "".join(f"{t}\n\n{c}\n" for t, c in ROWS),
        "".join(f"{t / 60}\n{c}\n" for t, c in ROWS),
        HEAD + "".join(f"{abs(t - 300)}\t{c}\n" for t, c in ROWS),
        "Time (s)\tTemperature every 30 s\n" + "".join(f"{t}\t{c}\n" for t, c in ROWS),
        table(["Temp"], list(map(decimals_only, [0, *ACID], ACID))).decode(),
        "Time (s)\tBefore\tCombustion\tAfter\n"
        + "".join(str(t) + "\t" * (1 + (t > 300) + (t > 600)) + f"{c}\n" for t, c in ROWS),
    ],
)
def test_shorthand_gives_the_plain_readings(text):
    file = read_trace(text.encode())
    assert file.trace.temperature_c.tolist() == ACID
    assert (file.trace.time_s - file.trace.time_s[0]).tolist() == TIMES
    assert not file.warnings


@pytest.mark.parametrize(
    ("heads", "keys", "names"),
    [
        (["Trial", "Time", "Temp"], (3, 5), ["Trial 3", "Trial 5"]),
        (["What", "t (s)", "T (°C)"], ("acid", "sugar"), ["acid", "sugar"]),
        ([], (1, 2), ["run 1", "run 2"]),
    ],
)
def test_runs_whose_rows_take_turns_are_sorted_out(heads, keys, names):
    rows = [(keys[0], *row) for row in ROWS] + [
        (keys[1], *row) for row in zip(TIMES[:36], OTHER, strict=False)
    ]
    runs = read_traces(as_text([heads, *sorted(rows, key=lambda row: row[1])], ","))
    assert [run.name for run in runs] == names
    assert [run.trace.temperature_c.tolist() for run in runs] == [ACID, OTHER[:36]]
    assert not runs[0].warnings


def test_a_made_up_ramp_is_not_taken_for_a_coarse_probe():
    ramp = [round(22 + 2.5 * min(max(t - 310, 0) / 290, 1), 4) for t in TIMES]
    rise = corrected_rise(read_trace(table(["Temp"], ramp)).trace)
    assert (rise.rise_k, rise.uncertainty_k) == pytest.approx((2.5, 0), abs=0.001)
    assert not rise.warnings


def test_millions_of_lines_are_refused_before_they_are_read():
    with pytest.raises(InputError, match="more than 2,500,000 lines"):
        read_trace(b"1\n" * 2_600_000)


def test_ditto_repeats_the_reading_above():
    coarse = [round(c, 1) for c in ACID]
    typed = ["-do-" if c == above else c for above, c in zip([0, *coarse], coarse, strict=False)]
    assert read_trace(table(["Temp"], typed)).trace.temperature_c.tolist() == coarse


def test_one_column_of_temperatures_is_not_taken_for_pairs():
    rising = [c + n / 500 for n, c in enumerate(ACID)]
    assert len(read_trace(as_text(zip(rising)), interval_s=30).trace) == len(ACID)


@pytest.mark.parametrize(
    "name", ["Mushroom", "Carbohydrate", "Pressed oats", "M&Ms", "Reese's", "Sample F", "Group H"]
)
def test_a_samples_name_is_neither_a_unit_nor_another_sensor(name):
    runs = read_traces(table(["Benzoic acid", name], ACID, OTHER))
    assert [(run.name, run.trace.temperature_c.tolist()) for run in runs] == [
        ("Benzoic acid", ACID),
        (name, OTHER),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table(["Benzoic acid", "Crisps"], ACID, [22.5] * 41), "'Crisps' may be another run"),
        (table(["Benzoic acid", "Bath oil"], ACID, OTHER), "'Bath oil' shows a burn"),
        ("".join(f"t={t} T={c}{'l' * (t == 90)}\n" for t, c in ROWS).encode(), "line 4"),
        (table(["Temp (°C)"], [1.8 * c + 32 for c in ACID]), "in °F"),
        (table(["Signal (mV)"], [0.04 * c for c in ACID]), "not in kelvins"),
    ],
)
def test_what_may_be_misread_gets_a_warning(content, words):
    (warning,) = read_trace(content).warnings
    assert words in warning


def test_a_mistyped_reading_is_not_blamed_on_the_wiring_alone():
    typed = [c + (n == 35) for n, c in enumerate(ACID)]
    assert "typing" in corrected_rise(read_trace(table(["Temp"], typed)).trace).warnings[0]


def test_a_long_period_of_two_readings_is_not_called_short():
    trace = read_trace(as_text([ROWS[0], *ROWS[10:]])).trace
    assert "The fore-period has only 2 readings" in " ".join(corrected_rise(trace).warnings)


def test_a_pdf_is_called_one():
    with pytest.raises(InputError, match="is a PDF"):
        read_trace(b"%PDF-1.4\n1 0 obj\n2 0 obj\n")
