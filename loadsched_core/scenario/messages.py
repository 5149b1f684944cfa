"""Turns pydantic's findings into messages that name the cause and the remedy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from loadsched_core.errors import FieldPath, InputError, Problem
from loadsched_core.scenario.declaration import quoted

_EXPECTED = {
    "model_type": "an object with keys, in { }",
    "tuple_type": "a list, in [ ]",
    "string_type": "text in quotes",
    "string_unicode": "plain text",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "float_type": "a number",
    "float_parsing": "a number",
    "finite_number": "a finite number",
    "too_long": "a pair of two values",
}


def input_error(error: ValidationError, data: Any) -> InputError:
    problems = (problem for finding in error.errors() for problem in _problems(finding))
    return InputError(*(_with_load_name(problem, data) for problem in problems))


def _problems(finding: ErrorDetails) -> Iterator[Problem]:
    path: FieldPath = finding["loc"]
    cause = finding.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        yield from (Problem(each.message, path + each.path) for each in cause.problems)
    else:
        yield Problem(_message(finding), path)


def _message(finding: ErrorDetails) -> str:
    kind, value = finding["type"], quoted(finding["input"])
    if kind == "missing":
        key = finding["loc"][-1]
        return f'"{key}" is missing. Add it.' if isinstance(key, str) else "A value is missing. Give a pair."
    if kind == "string_too_long":
        return f"The text is too long. Shorten it to {finding['ctx']['max_length']} characters."
    if kind in _EXPECTED:
        return f"The value is {value}. Use {_EXPECTED[kind]}."
    return f"The value is {value}. {finding['msg']}."


def _with_load_name(problem: Problem, data: Any) -> Problem:
    match problem.path:
        case ("loads", int(index), *_):
            loads = data["loads"]
            load = loads[index] if isinstance(loads, list | tuple) else None
            name = load.get("name") if isinstance(load, dict) else getattr(load, "name", None)
            return problem._replace(message=about_load(name, index, problem.message))
    return problem


def about_load(name: Any, index: int, message: str) -> str:
    """
    >>> about_load("Pump", 0, "Power is missing.")
    'Load "Pump": power is missing.'
    """
    return f"Load {quoted(name) if name else index + 1}: {message[0].lower()}{message[1:]}"
