"""Just the inputs in which some scenarios differ."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from loadsched_core.drafts import LOAD_FIELDS, SLOTS, draft_of
from loadsched_core.formatting import quantity
from loadsched_core.reporting.studies.plain_inputs import plain_loads, rounded
from loadsched_core.reporting.words.assumptions import load_table, settings_of
from loadsched_core.scenario import Scenario

UNSET = "–"


def differing_inputs(scenarios: Sequence[Scenario]) -> dict[str, list[str]]:
    """By label, each scenario's value. Loads are matched by name."""
    loads = [_loads_by_name(scenario) for scenario in scenarios]
    in_all = [name for name in loads[0] if all(name in each for each in loads)]
    texts = [
        _settings(scenario) | _load_rows(scenario, own, in_all)
        for scenario, own in zip(scenarios, loads, strict=True)
    ]
    rows = {
        label: [each.get(label, UNSET) for each in texts]
        for label in dict.fromkeys(label for each in texts for label in each)
    }
    return {
        label: _plain(label, row, scenarios, loads)
        for label, row in (rows | _unlike_series(scenarios, rows)).items()
        if len(set(row)) > 1
    }


def _plain(
    label: str, row: list[str], scenarios: Sequence[Scenario], loads: list[dict[str, int]]
) -> list[str]:
    """In plainer words, if those still tell the values apart."""
    name, _, heading = label.rpartition(": ")
    plain = list(map(rounded, row))
    if heading.endswith("transient") and all(name in each for each in loads):
        columns = (plain_loads(scenario).get(heading.capitalize()) for scenario in scenarios)
        plain = [
            cells[own[name]] if cells else text for cells, own, text in zip(columns, loads, row, strict=True)
        ]
    return plain if len(set(plain)) == len(set(row)) else row


def _settings(scenario: Scenario) -> dict[str, str]:
    groups = settings_of(scenario)
    if scenario.battery.is_absent:
        groups["Battery"] = {"Capacity": "no battery"}
    return {label: text for rows in groups.values() for label, text in rows.items()}


def _loads_by_name(scenario: Scenario) -> dict[str, int]:
    seen: Counter[str] = Counter()
    places = {}
    for index, load in enumerate(scenario.loads):
        seen[load.name] += 1
        places[load.name + (f" ({seen[load.name]})" if seen[load.name] > 1 else "")] = index
    return places


def _load_rows(scenario: Scenario, places: dict[str, int], in_all: list[str]) -> dict[str, str]:
    """A load that some scenarios lack takes one row, for its rating."""
    table = load_table(scenario)
    table.pop(LOAD_FIELDS["name"].about.label, None)
    rows = {"Order of the loads": ", ".join(name for name in places if name in in_all)}
    for name, index in places.items():
        if name in in_all:
            rows |= {f"{name}: {head.lower()}": cells[index] for head, cells in table.items() if cells[index]}
        else:
            rows[f"{name}: power"] = quantity(scenario.loads[index].power_kw, "kW", 6)
    return rows


def _unlike_series(scenarios: Sequence[Scenario], rows: dict[str, list[str]]) -> dict[str, list[str]]:
    """Series can share their name, length and peak, and still differ."""
    held = [draft_of(scenario)["series"] for scenario in scenarios]
    marked = {}
    for name, slot in SLOTS.items():
        texts, series = rows.get(slot.about.label, []), [each[name] for each in held]
        marked[slot.about.label] = [
            text if series[at] == series[texts.index(text)] else f"{text} (other values)"
            for at, text in enumerate(texts)
        ]
    return marked
