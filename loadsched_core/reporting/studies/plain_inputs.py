"""Inputs for a reader who will not type them: transients in words, and shares to a tenth of a per cent."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np

from loadsched_core.drafts import LOAD_FIELDS
from loadsched_core.formatting import number, quantity
from loadsched_core.reporting.words.assumptions import load_table, settings_of
from loadsched_core.scenario import Scenario, Transient

_MOST_COLUMNS = 8


def plain_loads(scenario: Scenario) -> dict[str, list[str]]:
    """As `load_table`. If that is too wide for paper, a transient that is always instant is left out."""
    table = load_table(scenario)
    is_wide = len(table) > _MOST_COLUMNS
    for key in ("on", "off"):
        heading, transients = LOAD_FIELDS[key].about.label, [getattr(load, key) for load in scenario.loads]
        if is_wide and all(each.is_instant for each in transients):
            table.pop(heading, None)
        elif transients:
            table[heading] = list(map(_in_words, transients, table[heading]))
    return table


def plain_settings(scenario: Scenario, varied: Collection[str] = ()) -> dict[str, dict[str, str]]:
    groups = settings_of(scenario, varied).items()
    return {title: {label: rounded(text) for label, text in rows.items()} for title, rows in groups}


def rounded(text: str) -> str:
    """
    >>> rounded("74.8638 %"), rounded("4.25 %"), rounded("0.3125 kW")
    ('74.9 %', '4.25 %', '0.3125 kW')
    """
    long = re.fullmatch(r"(\d+\.\d{3,}) %", text)
    return f"{number(float(long[1]))} %" if long else text


def _in_words(transient: Transient, typed: str) -> str:
    """A measured profile by its peak and its length. The other forms are short as they are typed."""
    if transient.profile is None:
        return typed
    times_s, shares = np.array(transient.profile).T
    lasts = quantity(times_s[-1], "s")
    return (
        f"peaks at {number(shares.max())} times, over {lasts}" if shares.max() > 1 else f"ramp over {lasts}"
    )
