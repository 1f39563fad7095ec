"""Describes what bombcal offers to programs, today or at a release.

A description maps subjects to facts. A subject is a path of words: its owner's, and one more.

To freeze a release, make a folder here named after its commit. Copy the last release's config.toml
into it, add the new keys, and run this on the release's checkout. Never edit an older folder.

    .venv/bin/python firmware/tests/released/released_surface.py COMMIT
"""

import dataclasses
import inspect
import json
import sys
import tempfile
import types
import typing
from collections import defaultdict
from collections.abc import Mapping
from contextlib import chdir
from enum import Enum
from importlib import import_module
from pathlib import Path, PurePath
from unittest.mock import Mock

import click
from click.testing import CliRunner
from released_samples import PASSWORD, restored, write_samples

from bombcal.cli import main
from bombcal.config import Config, parse_config
from bombcal_calc import Burn
from bombcal_control import messages
from bombcal_hal.balance import _PROTOCOLS as BALANCES
from bombcal_hal.curves import curve_of, reference_ohm_of
from bombcal_hal.sim.spec import RigSpec
from bombcal_records import Store
from bombcal_webui import Station, create_app

HERE = Path(__file__).resolve().parent
RELEASES = sorted(path.parent for path in HERE.glob("*/python.json"))
PACKAGES = ("bombcal", "bombcal.config", "bombcal_calc", "bombcal_records", "bombcal_webui")
SPECIAL_METHODS = ("__call__", "__enter__", "__exit__", "__getitem__", "__iter__", "__len__")


def gathered(entries):
    description = defaultdict(set)
    for subject, *facts in entries:
        description[subject].update(filter(None, facts))
    return {subject: sorted(facts) for subject, facts in sorted(description.items())}


def _limits(least, most):
    return least is not None and f"min {least:g}", most is not None and f"max {most:g}"


def _text(value):
    """A repr that survives another Python, a moved class, and a new field."""
    if isinstance(value, Enum):
        return repr(value.value)
    if isinstance(value, PurePath):
        return repr(value.as_posix())
    if dataclasses.is_dataclass(value):
        given = ((f, getattr(value, f.name)) for f in dataclasses.fields(value))
        return f"({', '.join(f'{f.name}={_text(v)}' for f, v in given if v != _default_of(f))})"
    if isinstance(value, float) and value.is_integer():
        return repr(int(value))
    return value.__name__ if callable(value) else repr(value)


def _default_of(field):
    return (
        field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
    )


def _default(value):
    if value is inspect.Parameter.empty or value is dataclasses.MISSING:
        return ["required"]
    first = value[0] if isinstance(value, tuple) and value else None
    if isinstance(first, Enum) and value == tuple(type(first)):
        return ["default every member"]  # so that the enum can grow
    return [f"default {_text(value)}"]


def _parts(hint):
    yield hint
    if typing.get_origin(hint) is not typing.Literal:
        for argument in typing.get_args(hint):
            yield from _parts(argument)


def _choices(hint):
    for part in _parts(hint):
        if typing.get_origin(part) is typing.Literal:
            yield from (f"choice {_text(value)}" for value in typing.get_args(part))
        elif isinstance(part, type) and issubclass(part, Enum):
            yield from (f"choice {_text(member)}" for member in part)


def _hints(owner):
    try:
        return typing.get_type_hints(owner)
    except NameError:  # imported only for the type checker
        return {}


def _ours(kind):
    return isinstance(kind, type) and kind.__module__.startswith(("bombcal", "test_released"))


def _protocol(kind):
    return typing.Protocol in kind.__bases__


# Python


def _parameters(subject, function, *, skip=0):
    hints, fields = _hints(function), getattr(function, "__dataclass_fields__", {})
    for place, each in enumerate([*inspect.signature(function).parameters.values()][skip:]):
        hint = hints.get(each.name)
        if typing.get_origin(hint) is typing.Unpack:
            (keywords,) = typing.get_args(hint)
            for name in keywords.__annotations__:
                yield (
                    f"{subject} {name}=",
                    "by name",
                    name in keywords.__required_keys__ and "required",
                )
        elif each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield (f"{subject} {'*' if each.kind is each.VAR_POSITIONAL else '**'}",)
        else:
            named = each.kind is not each.POSITIONAL_ONLY
            default = _default_of(fields[each.name]) if each.name in fields else each.default
            yield (
                f"{subject} {each.name if named else place}=",
                named and "by name",
                each.kind is not each.KEYWORD_ONLY and f"at {place}",
                *_default(default),
                *_choices(hint),
            )


def _reached(subject, hint, known):
    """A class that is not exported is known only by the way to it, so that it can be renamed."""
    for kind in _parts(hint):
        if _ours(kind) and kind not in known and not (issubclass(kind, Enum) or _protocol(kind)):
            yield from _members(subject, kind, {*known, kind})


def _members(subject, cls, known):
    fields = {} if cls is Burn else _hints(cls)  # Burn says that its fields are private
    names = {*fields, *(name for base in cls.__mro__ if _ours(base) for name in vars(base))}
    if cls is Burn:
        names -= set(Burn.__dataclass_fields__)
    # Users implement a protocol, so each of its members is asked of them.
    asked = _protocol(cls) and "required"
    for name in names:
        if name.startswith("_") and name not in SPECIAL_METHODS:
            continue
        path, raw = f"{subject} .{name}", inspect.getattr_static(cls, name, None)
        if name not in fields and isinstance(raw, types.FunctionType | classmethod | staticmethod):
            yield path, "callable", asked
            yield from _parameters(path, getattr(cls, name), skip=int(inspect.isfunction(raw)))
            hint = _hints(getattr(cls, name)).get("return")
        else:
            yield path, "attribute", asked
            hint = _hints(raw.fget).get("return") if isinstance(raw, property) else fields.get(name)
        yield from _reached(path, hint, known)


def python_name(subject, value, known=()):
    yield (subject,)
    if isinstance(value, type):
        bases = (
            b for b in value.__mro__[1:] if b.__module__ == "builtins" or b in _exported().values()
        )
        yield subject, *(f"is a {base.__name__}" for base in bases if base is not object)
        if issubclass(value, Enum):
            yield subject, *(f"{name} = {_text(m)}" for name, m in value.__members__.items())
        made_by_users = value is not Burn and not _protocol(value)
        if made_by_users and not issubclass(value, Enum | Exception):
            yield from _parameters(subject, value)
        yield from _members(subject, value, {*known, value})
    elif typing.get_args(value):
        yield subject, *(f"includes {kind.__name__}" for kind in typing.get_args(value))
    elif callable(value):
        yield subject, "callable"
        yield from _parameters(subject, value)
        yield from _reached(subject, _hints(value).get("return"), known)
    elif isinstance(value, Mapping | tuple | list):
        yield subject, *(f"includes {getattr(item, 'name', item)}" for item in value)


def _exported():
    names = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in map(import_module, PACKAGES)
        for name in module.__all__
    }
    for name, value in vars(messages).items():
        if not name.startswith("_") and (_ours(value) or typing.get_args(value)):
            names[f"bombcal_control.messages.{name}"] = value
    return names


def python(_samples, *, brief=False):
    """Only a snapshot is `brief`: a way to a class must still be found once that is exported."""
    exported = _exported()
    known = {value for value in exported.values() if brief and isinstance(value, type)}
    for subject, value in exported.items():
        yield from python_name(subject, value, known)
    with Store(Path("empty")) as store:
        for name, value in vars(store).items():
            if not name.startswith("_"):
                yield f"bombcal_records.Store .{name}", "attribute"
                yield from _reached(f"bombcal_records.Store .{name}", type(value), known)


# Commands


def command(subject, given):
    yield (subject,)
    context = click.Context(given, **given.context_settings)
    yield from ((f"{subject} {flag}",) for flag in context.help_option_names)
    arguments = [each for each in given.params if isinstance(each, click.Argument)]
    for each in given.params:
        info = each.to_info_dict()
        kind, default = info["type"], info["default"]
        if info.get("is_flag") and not each.secondary_opts:
            default = bool(default)  # click's versions differ on an unset flag
        facts = (
            "required" if each.required else f"default {_text(default)}",
            "flag" if info.get("is_flag") else f"values {each.nargs}",
            each.multiple and "repeatable",
            *(f"choice {_text(choice)}" for choice in kind.get("choices", ())),
            *_limits(kind.get("min"), kind.get("max")),
        )
        if each in arguments:
            yield f"{subject} argument-{arguments.index(each) + 1}", *facts
        else:
            # Only the first spelling carries a demand, so that an alias can be added.
            first, *others = each.opts
            yield f"{subject} {first}", *facts, *(f"opposite {o}" for o in each.secondary_opts)
            yield from ((f"{subject} {o}", *set(facts) - {"required"}) for o in others)
    if isinstance(given, click.Group):
        for name in given.list_commands(context):
            yield from command(f"{subject} {name}", given.get_command(context, name))


def commands(_samples):
    return command("bombcal", main)


def keys(subject, value):
    """The keys of a JSON value, with their types. A list's items share one subject."""
    kinds = {
        bool: "boolean",
        int: "number",
        float: "number",
        str: "text",
        list: "list",
        dict: "object",
    }
    yield subject, kinds.get(type(value))
    if isinstance(value, dict):
        for key, item in value.items():
            yield from keys(f"{subject} .{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from keys(f"{subject} []", item)


JSON_COMMANDS = {
    "analyze": "analyze --example",
    "analyze-several": "analyze missing.csv --example",
    "calibrate-probes": "calibrate-probes --simulated",
    "calibration": "calibration runs.csv",
    "compare": "compare 24995 25105",
    "doctor": "doctor --config doctor.toml",
    "molar": "molar C7H6O2 26414",
    "result": "result --rise 2.5869 --mass 1.0434 --heat-capacity 10131 --moisture-percent 1.8",
    "selftest": "selftest --simulated",
    "simulate": "simulate",
    "weigh": "weigh --expected-j-per-g 46000 --bomb-volume-ml 300",
}


def outputs(_samples):
    table = "rise_k,mass_g,certified_j_per_g\n2.4576,0.9372,26465\n2.4580,0.9373,26465\n"
    Path("runs.csv").write_text(table)
    Path("doctor.toml").write_text('data_dir = "none"\nrun_dir = "none"\n')
    for name, words in JSON_COMMANDS.items():
        done = CliRunner().invoke(main, [*words.split(), "--json"], catch_exceptions=False)
        assert done.stdout, f"bombcal {words}: {done.stderr}"
        yield from keys(name, json.loads(done.stdout))


# Routes. An unknown key is refused, so a request that works shows that its keys are accepted.

_SAMPLE = {"mass_g": 1.0, "oxygen_mpa": 3.0, "expected_j_per_g": 26000.0}
_START = {"sample": _SAMPLE, "standard": "nbs7", "comment": "c", "bomb_id": 1, "mode": "static"}
_START |= {"early": True, "queue_id": 1, "substance": "benzoic acid", "mishap": "misfire"}
REQUESTS = (
    ("GET /status", None),
    ("GET /runs", None),
    *((f"GET /runs/{run_id}", None) for run_id in (1, 2, 3, 99)),
    ("GET /runs/2/readings", None),
    ("PATCH /runs/2", {"sample": {"soot": False}, "reason": "Looked"}),
    ("PATCH /runs/2", {"sample": {"soot": None}}),
    ("POST /login", {"name": "operator", "password": PASSWORD}),
    ("POST /runs", _START),
    ("POST /runs", {}),
    ("POST /runs", {"unknown": 1}),
    ("POST /checklist", dict.fromkeys(("submerged", "no_leak", "not_dropped"), True)),
    (
        "POST /stand-ins",
        dict.fromkeys(("lid_closed", "key_armed", "estop_pressed", "press_button"), True),
    ),
    *((f"POST /{name}", {}) for name in ("stand-ins", "abort", "acknowledge", "balance")),
)
# An unknown query is ignored instead, so each of these must be seen to change the answer.
QUERIES = (
    *("/runs?text=coal", "/runs?kind=calibration", "/runs?status=excluded", "/runs?page=last"),
    *("/runs?since=2999-01-01", "/runs?until=2001-01-01"),
    *("/runs/2?standard=nbs7", "/runs/2/readings?after_s=600"),
)


def _station(store):
    notice, check = messages.Notice("code", "Message"), messages.Check("Name", "passed", "")
    snapshot = messages.Snapshot(
        messages.State.IDLE,
        simulated=True,
        blockers=(notice,),
        stop_reason=notice,
        run=messages.RunStatus(3, messages.Mode.ISOPERIBOL, 0.0, notes=(notice,)),
        progress=messages.Progress("self-test", "", (check,), finished=True),
    )
    instrument = Mock(snapshot=lambda: snapshot, send=lambda _: None)
    hands = Mock(substances=lambda: {"benzoic acid": 26454.0}, mishaps=lambda: ["misfire"])
    return Station(instrument, store, hands)


def routes(samples):
    device = Mock(needs_first_start=False, host_names=list, read_balance_g=lambda: 0.9372)
    with restored(samples, Path("served")) as store:
        app = create_app(_station(store), device)
        client = app.test_client()
        for rule in app.url_map.iter_rules():
            if rule.rule.startswith("/api/v1/"):
                parts = ("N" if part.startswith("<") else part for part in rule.rule.split("/"))
                yield "/".join(parts), *rule.methods - {"HEAD", "OPTIONS"}
        for query in QUERIES:
            asked, plain = (
                client.get(f"/api/v1{url}").json for url in (query, query.split("?")[0])
            )
            yield f"GET {query}", asked != plain and "heeded"
        for request, body in REQUESTS:
            method, url = request.split()
            answer = client.open(f"/api/v1{url}", method=method, json=body)
            subject = request if body is None else f"{request}({','.join(body)})"
            code = answer.status_code >= 400 and f"code {answer.json['error']['code']}"
            yield subject, f"status {answer.status_code}", code
            record = url in ("/runs/1", "/runs/2", "/runs/3")  # their keys are nearly the same
            yield from keys(f"{method} /runs/N" if record else subject, answer.json)
        store.change_preferences(hide_results=True)
        yield from keys("GET /runs/N(hidden)", client.get("/api/v1/runs/2").json)


# Configuration


def settings(subject, schema):
    yield (subject,)
    hints = typing.get_type_hints(schema)
    for field in dataclasses.fields(schema):
        path, hint, bounds = f"{subject} {field.name}", hints[field.name], field.metadata
        limits = _limits(bounds.get("ge", bounds.get("gt")), bounds.get("le"))
        yield path, *_default(_default_of(field)), *_choices(hint), *limits
        for table in filter(dataclasses.is_dataclass, _parts(hint)):
            yield from settings(path, table)


def configuration(_samples):
    yield from settings("config", Config)
    yield from settings("rig", RigSpec)
    # What a key that is left unset comes to is part of the wiring too.
    for maker, usual in BALANCES.items():
        yield f"unset balance {maker}", f"baud {usual.baud}", f"framing {usual.framing}"
    for kind in ("ntc", "pt100", "pt1000", "ads122c04"):
        tables = {"bucket_probe": {"kind": kind}, "jacket_probe": {"kind": kind}}
        for role, probe in parse_config(tables, Path("config.toml")).probes.items():
            yield (
                f"unset {role}_probe {kind}",
                f"address {probe.address(role)}",
                f"reference {reference_ohm_of(probe):g} ohm",
                *(f"{curve_of(probe).ohm(c):.2f} ohm at {c} C" for c in (15, 25, 40)),
            )


PARTS = {part.__name__: part for part in (python, commands, outputs, routes, configuration)}


def describe(part, samples, **options):
    """`samples` is a release's folder, whose backup the routes serve."""
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        return gathered(PARTS[part](samples, **options))


def freeze(folder):
    if (folder / "python.json").exists():
        sys.exit(f"{folder.name} is frozen already.")
    if not (folder / "config.toml").exists():
        sys.exit(f"Copy the last release's config.toml to {folder}, and add the new keys to it.")
    write_samples(folder)
    for part in PARTS:
        description = describe(part, folder, **({"brief": True} if part == "python" else {}))
        lines = (f"{json.dumps(key)}: {json.dumps(facts)}" for key, facts in description.items())
        (folder / f"{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    freeze(HERE / sys.argv[1])
