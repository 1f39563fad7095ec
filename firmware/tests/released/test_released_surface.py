"""A program written against a release must keep working."""

import json
from dataclasses import field, make_dataclass
from enum import StrEnum
from typing import Literal, Protocol

import click
import pytest
import released_surface as surface
from released_breaks import breaks
from released_surface import PARTS, RELEASES, describe, gathered


def test_the_first_release_is_frozen():
    assert "6e614d5" in [release.name for release in RELEASES]


@pytest.mark.parametrize("part", PARTS)
def test_nothing_released_is_lost(part):
    today = None
    for release in RELEASES:
        if today is None or part == "routes":  # only they depend on the release's samples
            today = describe(part, release)
        found = breaks(json.loads((release / f"{part}.json").read_text()), today)
        assert not found, "\n".join([f"Since {release.name}:", *found])


def names(**values):
    return gathered(e for name, value in values.items() for e in surface.python_name(name, value))


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        ({}, "f: gone"),
        ({"f": lambda weight, unit="J": 0}, "f mass=: gone"),
        ({"f": lambda mass, unit="J", *, bomb: 0}, "f bomb=: new and required"),
        ({"f": lambda mass, unit="cal": 0}, "f unit=: lost default 'J'"),
        ({"f": lambda mass, unit: 0}, "f unit=: now required"),
        ({"f": lambda mass, bomb=1, unit="J": 0}, "f unit=: lost at 1"),
        ({"f": lambda mass, /, unit="J": 0}, "f mass=: gone"),
    ],
)
def test_a_broken_function_is_found(today, expected):
    assert expected in breaks(names(f=lambda mass, unit="J": 0), names(**today))


def test_additions_pass():
    old = {"f": lambda mass, *, unit: 0, "E": StrEnum("E", "a"), "D": make_dataclass("D", ["a"])}
    new = {"f": lambda mass=1, unit="J", bomb=1: 0, "E": StrEnum("E", "a b"), "g": lambda x: 0}
    new["D"] = make_dataclass("D", ["a", ("b", int, 0)])
    assert breaks(names(**old), names(**new)) == []
    assert "E: lost b = 'b'" in breaks(names(**new), names(**old))


def test_a_new_member_of_a_protocol_is_a_break():
    class Old(Protocol):
        def read(self): ...

    class New(Old, Protocol):
        def write(self): ...

    assert breaks(names(P=Old), names(P=New)) == ["P .write: new and required"]


def test_options_may_only_be_added():
    def options(*flags, choices="ab", **more):
        option = click.Option(flags, type=click.Choice(list(choices)), **more)
        return gathered(surface.command("c", click.Command("c", params=[option])))

    old = options("--mode", "-m")
    assert breaks(old, options("--kind", "--mode", "-m", choices="abc")) == []
    assert breaks(old, options("--mode")) == ["c -m: gone"]
    assert "c --mode: lost choice 'b'" in breaks(old, options("--mode", "-m", choices="a"))
    assert "c --mode: now required" in breaks(old, options("--mode", "-m", required=True))


def test_a_setting_may_only_accept_more():
    def key(hint=Literal[50, 60], default=50, **bounds):
        schema = make_dataclass("S", [("hz", hint, field(default=default, metadata=bounds))])
        return gathered(surface.settings("c", schema))

    assert breaks(key(ge=5, le=60), key(Literal[50, 60, 400], ge=1)) == []
    assert breaks(key(le=60), key(ge=5, le=55)) == ["c hz: now max 55", "c hz: now min 5"]
    assert breaks(key(), key(default=60)) == ["c hz: lost default 50"]
