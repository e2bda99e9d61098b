"""All that each release offered is still there, unchanged. Additions are welcome."""

import argparse
import dataclasses
import enum
import io
import json
import os
import subprocess
import sys

import pytest
import surface

from helpers import AXIAL, ROOT

RELEASES = {
    commit: json.loads((ROOT / f"tests/stored/surface-{commit}.json").read_text("utf-8"))
    for commit in ("df29777", "77ab4e8")
}


def breaks(released, current, path=()):
    """Say what was lost or changed. A dict or a list may grow, but a list of demands may not."""
    where = " > ".join(path)
    if isinstance(released, dict) and isinstance(current, dict):
        found = []
        for key, value in released.items():
            if key in current:
                found += breaks(value, current[key], (*path, key))
            else:
                found.append(f"{where}: {key} is gone")
        return found
    if isinstance(released, list) and isinstance(current, list):
        if path[-1] == "required":
            return [f"{where}: {item} is new" for item in current if item not in released]
        return [f"{where}: {item} is gone" for item in released if item not in current]
    has_become_optional = path[-1:] == ("arity",) and (released, current) == (1, "?")
    if released != current and not has_become_optional:
        return [f"{where}: {released!r} has become {current!r}"]
    return []


@pytest.mark.parametrize("part", surface.PARTS)
def test_nothing_released_is_lost_or_changed(part, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    surface.write_small_files()
    current = surface.PARTS[part]()
    for commit, released in RELEASES.items():
        assert breaks(released[part], current, (commit, part)) == []


def test_an_interrupt_exits_with_130(cli, monkeypatch):
    class Interrupted(io.RawIOBase):
        def readable(self):
            return True

        def readinto(self, buffer):
            raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Interrupted())))
    assert cli("solve", "-").code == 130


def test_a_reader_that_has_left_exits_with_141():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        assert subprocess.run([*AXIAL, "list"], stdout=pipe, timeout=60).returncode == 141


# The tests below plant changes in small made-up surfaces.


def is_break(describe, before, after):
    return bool(breaks(describe(before), describe(after)))


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        pytest.param(lambda a, b=1, *, d=3, c=2: 0, False, id="keywords reordered"),
        pytest.param(lambda a, b=1, e=4, *, f=5, c=2, d=3: 0, False, id="optional ones added"),
        pytest.param(lambda a=0, b=1, *, c=2, d=3: 0, False, id="made optional"),
        pytest.param(lambda a, b=1, *, c=2: 0, True, id="removed"),
        pytest.param(lambda x, b=1, *, c=2, d=3: 0, True, id="renamed"),
        pytest.param(lambda a, e=4, b=1, *, c=2, d=3: 0, True, id="moved"),
        pytest.param(lambda a, *, b=1, c=2, d=3: 0, True, id="made a keyword"),
        pytest.param(lambda a, /, b=1, *, c=2, d=3: 0, True, id="made positional"),
        pytest.param(lambda a, b=True, *, c=2, d=3: 0, True, id="default changed"),
        pytest.param(lambda a, b, *, c=2, d=3: 0, True, id="made required"),
        pytest.param(lambda a, b=1, *, c=2, d=3, e: 0, True, id="a required one added"),
    ],
)
def test_changes_to_parameters_are_judged(changed, broken):
    assert is_break(surface.describe, lambda a, b=1, *, c=2, d=3: 0, changed) == broken


def made_up_class(fields=("cost", "_hidden"), **changes):
    members = {"names": property(lambda self: 0), "write": lambda self, path: 0, **changes}
    return dataclasses.make_dataclass("Result", fields, namespace=members)


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({"fields": ["cost", "gap", "_other"]}, False),
        ({"plot": lambda self: 0}, False),
        ({"fields": ["total", "_hidden"]}, True),
        ({"names": None}, True),
        ({"names": lambda self: 0}, True),
        ({"write": lambda self, file: 0}, True),
    ],
)
def test_changes_to_a_class_are_judged(changes, broken):
    assert is_break(surface.describe, made_up_class(), made_up_class(**changes)) == broken


def test_changes_to_an_enum_are_judged():
    before = enum.StrEnum("Status", {"A": "a"})
    assert not is_break(surface.describe, before, enum.StrEnum("Status", {"A": "a", "B": "b"}))
    assert is_break(surface.describe, before, enum.StrEnum("Status", {"A": "b"}))
    assert is_break(surface.describe, before, enum.Enum("Status", {"A": "a"}))


def test_changes_to_the_bases_of_an_exception_are_judged():
    before = type("Error", (ValueError,), {})
    assert not is_break(surface.describe, before, type("Error", (ValueError, KeyError), {}))
    assert is_break(surface.describe, before, type("Error", (Exception,), {}))


def made_up_parser(changes):
    """A change to None removes the argument."""
    arguments = {"first": {}, "rest": {"nargs": "+"}, "--base": {"choices": [0, 1]}, **changes}
    parser = argparse.ArgumentParser()
    command = parser.add_subparsers().add_parser("solve")
    for name, options in arguments.items():
        if options is not None:
            command.add_argument(name, **options)
    return parser


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({"--seed": {}}, False),
        ({"--base": {"choices": [0, 1, 2], "dest": "origin"}}, False),
        ({"rest": None, "others": {"nargs": "+"}}, False),
        ({"--seed": {"required": True}}, True),
        ({"--base": None}, True),
        ({"--base": {"choices": [0]}}, True),
        ({"--base": {"choices": [0, 1], "default": 0}}, True),
        ({"--base": {"choices": [0, 1], "nargs": 2}}, True),
        ({"first": None, "last": {}}, True),
        ({"last": {}}, True),
    ],
)
def test_changes_to_a_command_are_judged(changes, broken):
    assert is_break(surface.describe_parser, made_up_parser({}), made_up_parser(changes)) == broken


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        ({"rows": [{"cost": 7, "gap": 0.5}], "nodes": 1}, False),
        ({"rows": [{"total": 2}]}, True),
        ({"rows": [{"cost": 2.0}]}, True),
        ({"rows": [{"cost": 2}, {"cost": None}]}, True),
        ({"rows": {"cost": 2}}, True),
    ],
)
def test_changes_to_json_are_judged(changed, broken):
    assert is_break(surface.describe_json, {"rows": [{"cost": 2}]}, changed) == broken
