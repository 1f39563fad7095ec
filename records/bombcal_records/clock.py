"""The wall clock. It only labels records: their order is that of their numbers."""

import time
from datetime import date, datetime


def now() -> datetime:
    if hasattr(time, "tzset"):  # or a running process would keep the zone that it started in
        time.tzset()
    return datetime.now().astimezone().replace(microsecond=0)


def today() -> date:
    return now().date()
