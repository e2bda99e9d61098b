"""The methods of a comparison: Python functions, programs, and our own."""

import functools
import hashlib
import os
import pickle
import types
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, TypeAlias

import cloudpickle

from ...instances._problem import Problem
from ...support._child import Child, ChildDied
from ...support._errors import InputError, excerpt, printable
from ...support._foreign import command_words, imported, is_import_path
from ...support._version import VERSION
from .own_methods import OWN_METHODS
from .programs import program_runner

Runner: TypeAlias = Callable[[int, float | None], object]  # It takes a seed and a time limit.

_IMPORT_SECONDS = 60
_DIGEST_DIGITS = 16
_PLAIN_VALUES = (int, float, complex, str, bytes, type(None), os.PathLike)


class Method(NamedTuple):
    """`prepare` runs in the method's own process, before the clock starts.

    `identity` changes with the method's code, so that a resumed table has no outdated run.
    """

    name: str
    identity: str
    prepare: Callable[[Problem], Runner]


def as_methods(methods: object) -> list[Method]:
    if isinstance(methods, str) or callable(methods):
        methods = [methods]
    if isinstance(methods, Mapping):
        named = list(methods.items())
    elif isinstance(methods, Iterable):
        named = [(getattr(own, "__name__", own), own) for own in methods]
    else:
        raise InputError(f"methods must be a dict by name, not {excerpt(methods)}")
    names = [printable(str(name)) for name, _ in named]
    if not names or len(set(names)) < len(names):
        raise InputError("give at least one method, and a different name for each")
    return [_method(name, own) for name, (_, own) in zip(names, named, strict=True)]


def _method(name: str, given: object) -> Method:
    what = f"the method {name}"
    if callable(given):
        return Method(name, _identity_of(given), functools.partial(_unpacked, _packed(given, what)))
    if isinstance(given, list | tuple) and given:
        return _program(name, list(map(str, given)))
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{what} must be a function, a command line or a name of ours")
    text = os.fspath(given)
    if text in OWN_METHODS:
        return Method(name, _digest([text, VERSION]), OWN_METHODS[text])
    if is_import_path(text):
        return Method(name, _imported_identity(text, what), functools.partial(_imported, text))
    words = command_words(text, what)
    if words is None:
        raise InputError(
            f"{what}: {excerpt(text)} is neither module:function, nor a program, "
            f"nor one of {', '.join(OWN_METHODS)}"
        )
    return _program(name, words)


def _program(name: str, words: list[str]) -> Method:
    """Its identity takes in the files that its command line names, such as a script."""
    files = [Path(word) for word in words if os.path.isfile(word)]
    contents = [hashlib.sha256(file.read_bytes()).hexdigest() for file in files]
    return Method(name, _digest([words, contents]), functools.partial(program_runner, words))


def _packed(function: object, what: str) -> bytes:
    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:  # An object may refuse with an error of any kind.
        raise InputError(f"{what} cannot be sent to a worker process: {error}") from None


def _unpacked(packed: bytes, problem: Problem) -> Runner:
    return functools.partial(pickle.loads(packed), problem.instance)


def _imported(path: str, problem: Problem) -> Runner:
    return functools.partial(imported(path, "the method"), problem.instance)


def _imported_identity(path: str, what: str) -> str:
    child = Child()
    try:
        return child.call(_identity_at, path, seconds=_IMPORT_SECONDS)
    except (ChildDied, TimeoutError):
        raise InputError(f"{what}: importing {path} crashes or hangs") from None
    finally:
        child.close()


def _identity_at(path: str) -> str:
    return _identity_of(imported(path, "the method"))


def _identity_of(function: object) -> str:
    return _digest(_described(function, seen=set()))


def _digest(description: object) -> str:
    return hashlib.sha256(repr(description).encode()).hexdigest()[:_DIGEST_DIGITS]


def _described(value: object, seen: set[int]) -> object:
    """Return code and plain settings, in a form that is the same in every process."""
    if isinstance(value, _PLAIN_VALUES):
        return value
    if isinstance(value, frozenset):
        return sorted(repr(_described(own, seen)) for own in value)
    if id(value) in seen:
        return None
    if isinstance(value, list | tuple):
        return [_described(own, seen | {id(value)}) for own in value]
    if isinstance(value, dict):
        return _described(list(value.items()), seen | {id(value)})
    if isinstance(value, functools.partial):
        return _described((value.func, value.args, value.keywords), seen)
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_names, _described(value.co_consts, seen)
    if isinstance(value, types.FunctionType):
        seen.add(id(value))
        return _described(_parts_of(value), seen)
    return type(value).__qualname__


def _parts_of(function: types.FunctionType) -> list[object]:
    """Its code and defaults, and the settings and the functions of its module that it names."""
    named = [function.__globals__.get(name) for name in _names_in(function.__code__)]
    named += [cell.cell_contents for cell in function.__closure__ or ()]
    own = [
        value
        for value in named
        if getattr(value, "__module__", function.__module__) == function.__module__
    ]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, own]


def _names_in(code: types.CodeType) -> list[str]:
    inner = (own for own in code.co_consts if isinstance(own, types.CodeType))
    return [*code.co_names, *(name for own in inner for name in _names_in(own))]
