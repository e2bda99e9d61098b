"""Write reference.md from the docstrings, so that it reads as a plain file and in the site.

With --check, write nothing, and fail if the file is out of date.
"""

import argparse
import inspect
import re
import sys
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from numpydoc.docscrape import NumpyDocString, Parameter

import axial

PAGE = Path(__file__).with_name("reference.md")
TOPICS = {
    "Solving": ["solve", "k_best", "margins", "Result", "Status"],
    "Problems and files": ["Instance", "load", "read", "read_solution", "StoredSolution", "export"],
    "Proofs": ["check", "write_vipr", "Certificate", "Proof"],
    "Combining": ["combine", "combine_tuples", "Combination", "Component"],
    "Heuristics": ["crama_spieksma", "local_search", "genetic_search"],
    "Matching people": ["match", "Matching"],
    "Judging and testing": [
        "audit",
        "Audit",
        "baseline",
        "compare",
        "Comparison",
        "testing.assert_optimal",
        "testing.assert_optimal_combination",
        "testing.check_combiner",
    ],
    "Your own constraints": ["to_pulp", "PulpModel"],
    "The paper's tables": ["reproduce_table1", "reproduce_table2", "Table"],
    "Errors": ["InputError", "SolverError", "CertificateError"],
}
_INTRODUCTION = """\
# Reference

<!-- Written by make_reference.py. Edit the docstrings, and run it again. -->

These are all the public names, as `help()` describes them. [Python](python.md) says how they fit
together."""
_LISTS = ("Parameters", "Attributes", "Returns", "Yields", "Raises")
_WIDTH = 88


def page() -> str:
    _require_every_name()
    blocks = [_INTRODUCTION, "\n".join(_contents())]
    for topic, names in TOPICS.items():
        blocks.append(f"## {topic}")
        for name in names:
            blocks.extend(_entry(name, _value_of(name)))
    return "\n\n".join(blocks) + "\n"


def _require_every_name() -> None:
    public = {*axial.__all__, *(f"testing.{name}" for name in axial.testing.__all__)}
    listed = {name for names in TOPICS.values() for name in names}
    missing = public - listed - {"testing"}
    if missing:
        sys.exit(f"TOPICS in {Path(__file__).name} lacks {', '.join(sorted(missing))}")


def _value_of(name: str) -> Any:
    value = axial
    for part in name.split("."):
        value = getattr(value, part)
    return value


def _contents() -> Iterator[str]:
    yield "| Topic | Names |"
    yield "| --- | --- |"
    seen: Counter[str] = Counter()
    for topic, names in TOPICS.items():
        links = []
        for name in names:
            slug = name.lower().replace(".", "")
            anchor = f"{slug}-{seen[slug]}" if seen[slug] else slug  # As for `audit` and `Audit`.
            seen[slug] += 1
            links.append(f"[`{name}`](#{anchor})")
        yield f"| {topic} | {', '.join(links)} |"


def _entry(name: str, value: Any) -> Iterator[str]:
    """The blocks of a function, or of a class and then its methods."""
    yield f"### `{name}`"
    docstring = NumpyDocString(inspect.getdoc(value))
    is_made_by_users = not inspect.isclass(value) or docstring["Parameters"]
    if is_made_by_users:
        yield _signature(f"axial.{name}", value)
    members = _public_members(value) if inspect.isclass(value) else {}
    for own_name, member in members.items():
        if isinstance(member, property):
            text = inspect.getdoc(member).splitlines()
            docstring["Attributes"].append(Parameter(own_name, _type_of(member), text))
    yield from _sections(docstring)
    for own_name, member in members.items():
        if inspect.isroutine(member):
            yield f"#### `{name}.{own_name}`"
            yield _signature(f"{name}.{own_name}", member)
            yield from _sections(NumpyDocString(inspect.getdoc(member)))


def _public_members(cls: type) -> dict[str, Any]:
    return {name: getattr(cls, name) for name in vars(cls) if not name.startswith("_")}


def _type_of(member: property) -> str:
    return inspect.formatannotation(inspect.signature(member.fget).return_annotation)


def _signature(name: str, function: Callable[..., Any]) -> str:
    """With no annotations, as the list of parameters gives the types in words."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    call = f"{name}{inspect.Signature(parameters)}"
    return _fenced("python", textwrap.wrap(call, _WIDTH, subsequent_indent="    "))


def _sections(docstring: NumpyDocString) -> Iterator[str]:
    yield _markdown(docstring["Summary"])
    if docstring["Extended Summary"]:
        yield _markdown(docstring["Extended Summary"])
    for title in _LISTS:
        if docstring[title]:
            yield f"**{title}**"
            yield "\n".join(map(_item, docstring[title]))
    for is_code, lines in groupby(_paragraphs(docstring["Examples"]), _is_example):
        joined = [line for paragraph in lines for line in paragraph]
        yield _fenced("pycon", joined) if is_code else _markdown(joined)


def _paragraphs(lines: list[str]) -> list[list[str]]:
    return [list(paragraph) for has_text, paragraph in groupby(lines, bool) if has_text]


def _is_example(paragraph: list[str]) -> bool:
    return paragraph[0].startswith(">>>")


def _item(entry: Parameter) -> str:
    """A result or an error has a type and no name."""
    if not entry.name:
        head = f"`{entry.type}`"
    elif entry.type:
        head = f"`{entry.name}` ({entry.type})"
    else:
        head = f"`{entry.name}`"
    if not entry.desc:
        return f"- {head}"
    return f"- {head}:\n" + textwrap.indent(_markdown(entry.desc), "  ")


def _markdown(lines: list[str]) -> str:
    """An indented block after two colons is already Markdown's code block."""
    text = "\n".join(lines).replace("``", "`")
    return re.sub(r"::$", ":", text, flags=re.M)


def _fenced(language: str, lines: list[str]) -> str:
    return "\n".join([f"```{language}", *lines, "```"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    if not parser.parse_args().check:
        PAGE.write_text(page(), "utf-8")
    elif PAGE.read_text("utf-8") != page():
        sys.exit(f"{PAGE.name} is out of date: run python docs/{Path(__file__).name}")


if __name__ == "__main__":
    main()
