"""The wall clock. It only labels records: their order is that of their numbers."""

from datetime import date, datetime


def now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


def today() -> date:
    return now().date()
