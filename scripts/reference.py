"""Write docs/reference.md from the declarations: `python -m scripts.reference`."""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable, Iterator
from pathlib import Path

from loadsched_core import scenario
from loadsched_core.cli import build_parser
from loadsched_core.commands._reading import add_second_file_flags
from loadsched_core.commands._study import add_output_flags
from loadsched_core.readers import ReadOptions
from loadsched_core.scenario.declaration import HUGE, NUMERIC_KINDS, About, Section, declarations
from loadsched_core.scenario.sections.price import MAX_PRICE
from loadsched_core.scenario.sections.series import ClockChange

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
SECTIONS: dict[str, type[Section]] = {
    "Top level": scenario.Scenario,
    "`loads[i]`": scenario.Load,
    'A transient: `"instant"`, or one of these': scenario.Transient,
    "`battery`": scenario.Battery,
    "`controller`": scenario.Controller,
    "`controller.weights`": scenario.Weights,
    "`forecast`": scenario.Forecast,
    "`grid`": scenario.Grid,
    "A price as a timetable": scenario.TimeOfUse,
    "`periods[i]` of a timetable": scenario.Period,
    "A price as a series": scenario.PriceSeries,
    "`costs`": scenario.Costs,
    "`generation`, and without `sky` any other series": scenario.Generation,
    "`generation.sky`": scenario.Sky,
    "`clock_changes[i]` of any series": ClockChange,
    "A base demand as a yearly total": scenario.YearlyDemand,
    "`period`": scenario.RunPeriod,
}
OPENING = """# Scenario and command reference

Written by `python -m scripts.reference` from the declarations in the code.

## Scenario file

A scenario is one JSON object. Power is in kW, energy in kWh and time in seconds. Shares run from 0 to 1, and
show as per cent in the dashboard. An unknown key is an error. The dashboard adds `as_typed`, with the
form's own texts and its unused entries, which bears on no result. Later releases open every file of this one.

```json
{
  "format_version": 1,
  "loads": [
    {"name": "Pump", "power_kw": 1.5, "on": {"profile": [[0, 0], [1, 3], [4, 1]]}, "min_on_s": 600},
    {"name": "Heater", "power_kw": 2, "hours": [["09:00", "17:00"]], "daily_min_s": 7200}
  ],
  "battery": {"capacity_kwh": 5, "power_kw": 5},
  "generation": {"start": "2026-06-01T06:00", "step_s": 7200, "kw": [0, 1.5, 3.5, 4, 3.5, 1.5, 0]}
}
```
"""
COMMANDS = """## Commands

All take the [reading flags](#reading-flags), though `inspect` not those that set a base demand.
Bad input exits with status 2 and a message on standard error.
`loadsched-dashboard` is in [deployment](deployment.md#installing).
"""
_FORMS = {
    "flag": "true or false",
    "clock": '"HH:MM"',
    "hours": '[["HH:MM", "HH:MM"], …]',
    "text": "text",
    "days": '["mon", … "sun"]',
    "months": "[1, … 12]",
    "price": "a number, a [timetable](#a-price-as-a-timetable) or a [series](#a-price-as-a-series)",
}


def page() -> str:
    return "\n".join([OPENING, *_sections(), COMMANDS, *_commands()])


def _sections() -> Iterator[str]:
    for title, section in SECTIONS.items():
        yield f"### {title}\n\n| Key | Meaning | Values | Default |\n|---|---|---|---|"
        for key, about in declarations(section).items():
            symbol = f" ({about.symbol})" if about.symbol else ""
            repeats_key = about.label.lower() == key.replace("_", " ")
            meaning = about.help if repeats_key else f"{about.label}{symbol}. {about.help}"
            yield f"| `{key}` | {meaning} | {_values(about)} | {_default(section, key)} |"
        yield ""


def _values(about: About) -> str:
    if about.kind in NUMERIC_KINDS:
        unit = "s" if about.kind == "duration" else about.unit
        top = "or more" if about.high >= HUGE else f"to {about.high:g}"
        span = "any number" if about.low <= -MAX_PRICE else f"{about.low:g} {top}"
        unit = f", {unit}" if unit.startswith(("per ", "a ", "/")) else unit and f", in {unit}"
        return span + unit + (', or `"auto"`' if about.or_auto else "")
    return ", ".join(f'`"{choice}"`' for choice in about.choices) or _FORMS.get(about.kind, about.unit)


def _default(section: type[Section], key: str) -> str:
    field = section.model_fields[key]
    if field.is_required():
        return "required"
    default = field.default.model_dump() if isinstance(field.default, Section) else field.default
    if default is None or default == "" or isinstance(default, dict):
        return ""
    return f"`{default:g}`" if isinstance(default, float) else f"`{json.dumps(default)}`"


def _commands() -> Iterator[str]:
    """Read from the parser itself, since `--help` wraps differently in each Python version."""
    chooser = next(each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction))
    study = _actions_from(add_output_flags)
    reading = {*declarations(ReadOptions), *(action.dest for action in _actions_from(add_second_file_flags))}
    shared = {(action.dest, action.help) for action in study}
    for name, parser in chooser.choices.items():
        actions = [action for action in parser._actions[1:] if action.dest not in reading]  # after --help
        is_study = shared <= {(action.dest, action.help) for action in actions}
        own = [action for action in actions if not (is_study and (action.dest, action.help) in shared)]
        also = " It takes the [study flags](#study-flags)." if is_study else ""
        yield from _flag_table(f"`loadsched {name}`", parser.description + also, own)
    yield from _flag_table("Study flags", "See also [studies](studies.md#on-the-command-line).", study)
    actions = [action for action in chooser.choices["run"]._actions if action.dest in reading]
    yield from _flag_table("Reading flags", "Whatever is left out is worked out from the file.", actions)


def _actions_from(add_flags: Callable[[argparse.ArgumentParser], object]) -> list[argparse.Action]:
    parser = argparse.ArgumentParser(add_help=False)
    add_flags(parser)
    return parser._actions


def _flag_table(title: str, description: str, actions: list[argparse.Action]) -> Iterator[str]:
    yield f"### {title}\n\n{description}\n\n| Argument | Meaning |\n|---|---|"
    for action in sorted(actions, key=lambda action: bool(action.option_strings)):
        value = "" if action.nargs == 0 else str(action.metavar or action.dest.upper())
        meaning = (action.help or "") % vars(action)
        yield f"| `{' '.join([*action.option_strings, value]).strip()}` | {meaning} |"
    yield ""


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
