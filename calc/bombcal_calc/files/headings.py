"""What a column's heading says that it holds, in the languages that lab software writes."""

import re
import unicodedata
from collections.abc import Sequence


def _words(*patterns: str) -> re.Pattern[str]:
    """Whole words, where underscores and digits part words as spaces do."""
    return re.compile(rf"(?<![^\W\d_])(?:{'|'.join(patterns)})(?![^\W\d_])")


_FOREIGN = "温度|溫度|时间|時間|時刻|온도|시간|температур|время|tempé|durée|sıcaklık"
_TIME = re.compile(
    r"time|zeit|tiempo|temps|tempo|tijd|czas|elapsed|clock|heure|hora|durée|时间|時間|時刻|시간|врем"
)
_TEMPERATURE = re.compile(r"temp(?![so]\b)|teplota|sıcaklık|温|溫|온도|темп|therm|probe|resist")
_BUCKET = re.compile(r"bucket|calorimet|kalorimet|vessel|bomb|inner|内筒")
_JACKET = re.compile(r"jacket|mantel|chemise|camisa|外筒|夹套")
_SIGNAL = re.compile(r"volt|[(\[/] ?[mμ]?v\b|(?<![a-z])(?:mv|adc|counts)(?![a-z])")
# A sample's name may head its readings, so citrate and mushrooms must not match.
_ELSEWHERE = re.compile(
    r"ambient|(?<!mush)room|raum|umgebung|outer|bath|cpu|internal|junction|set.?point|humid"
    rf"|(?<![a-z])(?:press(?:\b|_|[iu])|rate\b|fit\b)|duty|deriv|slope|室温|环境|{_SIGNAL.pattern}"
)
_COUNTER = _words(
    "no", "nr", "n", "#", "index", "row", "sample", "reading", "point", "scan", "序号"
)
_MASS = re.compile(r"mass|weight|\bwt\b|质量|^m ?[(/\[] ?m?g\b")
_PERIOD = re.compile(
    r"\b(?:fore|pre|before|initial|main|after|post|final|vor|haupt|nach)(?:\b|_|period|phase)"
    r"|period|inicial|principal|[前初主末后後]期|点火[前后]|период"
)
_MINUTES_DOT_SECONDS = re.compile(r"\b(?:mm?|min\w*) ?[.,] ?(?:ss?|se[ckg]\w*)\b")
# What people write beside the reading at which they fired.
FIRING = (
    r"fired?|firing|ignit[a-zé]{1,6}|ignici[oó]n|igni[cç][aã]o|z[uü]ndung|allumage|encendido"
    r"|点火|點火|着火|점화|поджиг|зажигание"
)

_TIME_UNITS = {
    "ms": _words("ms", "msec", "millis", "milliseconds?"),
    "min": re.compile(r"(?<![a-z])(?:mins?|minut\w*)(?![a-z])|分|мин|분"),
    "h": _words("h", "hrs?", "hours?", "stunden", "小时"),
    "s": re.compile(r"(?<![a-z])(?:s|se[ckg]s?|se[ckg][ou]nd\w*)(?![a-z])|秒|сек|초"),
}
_TEMPERATURE_UNITS = {
    "ohm": re.compile(r"ohm|ω"),
    "F": _words("f", "degf", "[oº]f", "fahrenheit", "tempf"),
    "C": _words("c", "degc", "[oº]c", "celsius", "centigrade", "tempc"),
    "K": _words("k", "kelvins?", "degk", "tempk"),
}
# A lone letter is a unit only where a unit would stand: "Probe F (°C)" is in Celsius.
_UNIT_PLACE = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]\s*$|/([^/]*)$")
# Nor is it one in a name, as in "Sample F" and "M&Ms".
_LETTER_OF_NAME = re.compile(
    r"\b(?:sample|unknown|group|team|trial|run|fuel|coal|pellet|vitamin) [a-z]\b|\w['’&] ?m?s\b"
)
_INTERVAL = re.compile(r"\d ?(?:s|sec|min|秒|分)")


def _plain(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading[:200]).casefold().strip()


def foreign_word_count(text: str) -> int:
    return len(re.findall(rf"{_FOREIGN}|[°º] ?[cf]", _plain_lines(text)))


def _plain_lines(text: str) -> str:
    return text.replace("℃", "°c").casefold()


def _unit(heading: str, units: dict[str, re.Pattern[str]]) -> str | None:
    plain = _LETTER_OF_NAME.sub("", _plain(heading))
    place = _UNIT_PLACE.search(plain)
    for text in (place[0] if place else "", plain):
        for unit, pattern in units.items():
            if pattern.search(text):
                return unit
    return None


def time_unit(heading: str) -> str | None:
    """
    >>> time_unit('Latest: Time (min)'), time_unit("t/s"), time_unit("Zeit")
    ('min', 's', None)
    """
    return _unit(heading, _TIME_UNITS)


def temperature_unit(heading: str) -> str | None:
    """
    >>> temperature_unit("Probe F (°C)"), temperature_unit("temp_f"), temperature_unit("T/K")
    ('C', 'F', 'K')
    """
    return _unit(heading, _TEMPERATURE_UNITS)


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    word = re.sub(r"^deg(rees?)?\W*(?=[cfk])", "", _plain(cell).strip("()[]{}°/. "))
    patterns = [*_TIME_UNITS.values(), *_TEMPERATURE_UNITS.values()]
    return any(pattern.fullmatch(word) for pattern in patterns) or word.endswith("mm:ss")


def names_time(heading: str) -> bool:
    if temperature_unit(heading):
        return False
    plain = _plain(heading)
    paced = _TEMPERATURE.search(plain) and _INTERVAL.search(plain)  # "Temperature every 30 s"
    return bool(_TIME.search(plain) or (time_unit(heading) and not paced))


def names_temperature(heading: str) -> bool:
    plain = _plain(heading)
    return bool(_TEMPERATURE.search(plain) or _BUCKET.search(plain) or temperature_unit(heading))


def names_sample(heading: str) -> bool:
    """Whether it names no quantity, and so presumably what was burned."""
    plain = _plain(heading)
    words = (_TIME, _TEMPERATURE, _BUCKET, _JACKET, _ELSEWHERE)
    named = re.search(r"[^\W\d_]{3}|[^\x00-\u2fff]", _UNIT_PLACE.sub("", plain))
    return bool(named) and not any(each.search(plain) for each in words)


def names_signal(heading: str) -> bool:
    """Whether this is a sensor's raw output."""
    return bool(_SIGNAL.search(_plain(heading))) and not temperature_unit(heading)


def names_bucket(heading: str) -> bool:
    return bool(_BUCKET.search(_plain(heading)))


def names_jacket(heading: str) -> bool:
    return bool(_JACKET.search(_plain(heading))) and not names_elsewhere(heading)


def names_elsewhere(heading: str) -> bool:
    """Whether this is something measured other than the bucket and the jacket."""
    return bool(_ELSEWHERE.search(_plain(heading)))


def names_counter(heading: str) -> bool:
    return bool(_COUNTER.search(_plain(heading))) and not names_time(heading)


def names_mass(heading: str) -> bool:
    return bool(_MASS.search(_plain(heading)))


def names_period(heading: str) -> bool:
    """Whether this is one period of a run, such as the fore-period."""
    return bool(_PERIOD.search(_plain(heading)))


def names_minutes_dot_seconds(heading: str) -> bool:
    return bool(_MINUTES_DOT_SECONDS.search(_plain(heading)))


def head_readings(cells: Sequence[str]) -> bool:
    """Whether these are the headings of both a time and a temperature."""
    timed = any(names_time(c) or names_counter(c) or c.strip() == "t" for c in cells)
    return timed and any(names_temperature(c) or c.strip() in ("T", "θ", "ϑ") for c in cells)
