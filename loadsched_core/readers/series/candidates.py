"""The series that a table offers: its columns of numbers, or each sensor's rows of them."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.numbers import numbers_of, unit_of_cells
from loadsched_core.readers.cells.units import unit_in, unit_named
from loadsched_core.readers.cells.vocabulary import plain
from loadsched_core.readers.context import in_quotes
from loadsched_core.readers.options import Purpose
from loadsched_core.readers.series.ranking import column_score
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.timeline import Timeline

MAX_ENTITIES = 200
MAX_CANDIDATES = 1000
PLUS = " + "
_SOLAR_TO = re.compile(r"^(pv|solar) (to|in|zu|zum|zur|naar|vers) ")


@dataclass(frozen=True)
class Candidate:
    """One column, one entity's rows of it, or a sum of those."""

    name: str
    text: str  # all that is said of it, simplified
    unit: str | None
    sources: tuple[tuple[int, str | None], ...]  # column and entity
    sample: Floats
    entity_column: int | None = None
    score: float = 0.0


def candidates_of(table: Table, timeline: Timeline, purpose: Purpose) -> list[Candidate]:
    """Best first."""
    numeric = [i for i, kind in enumerate(table.kinds) if kind == "number" and i not in timeline.columns]
    entity_column = _entity_column(table, timeline)
    numeric = [index for index in numeric if index != entity_column]
    entities: list[str | None] = [None]
    if entity_column is not None:
        numeric = [index for index in numeric if len(set(table.sample[index])) > 1] or numeric
        entities = [each for each in dict.fromkeys(map(str.strip, table.column(entity_column))) if each]
    pairs = [(index, entity) for entity in entities[:MAX_ENTITIES] for index in numeric][:MAX_CANDIDATES]
    found = [_candidate(table, *pair, entity_column, len(numeric), len(entities)) for pair in pairs]
    scored = [replace(each, score=column_score(each.text, each.unit, each.sample, purpose)) for each in found]
    # Some monitors give no solar total, only where it went: to the battery, to the grid, to consumers.
    flows = [each for each in scored if _SOLAR_TO.match(each.text)]
    if len(flows) > 1 and len({each.unit for each in flows}) == 1 and purpose == "generation":
        total = summed(flows)
        scored.append(replace(total, score=column_score("pv", total.unit, total.sample, purpose) - 1))
    return sorted(scored, key=lambda each: -each.score)


def demand_among(candidates: list[Candidate]) -> Candidate | None:
    """The likeliest of those whose name says that they hold consumption."""
    scores = {
        index: column_score(each.text, each.unit, each.sample, "demand")
        for index, each in enumerate(candidates)
        if words.CONSUMED.search(each.text)
    }
    best = max(scores, key=lambda index: scores[index], default=None)
    return candidates[best] if best is not None and scores[best] > 0 else None


def summed(parts: list[Candidate]) -> Candidate:
    if len({part.unit for part in parts}) > 1:
        raise InputError(
            f"{in_quotes([part.name for part in parts])} differ in unit. Add up columns of one unit."
        )
    return replace(
        parts[0],
        name=PLUS.join(part.name for part in parts),
        sources=tuple(source for part in parts for source in part.sources),
        sample=np.concatenate([part.sample for part in parts]),
    )


def _entity_column(table: Table, timeline: Timeline) -> int | None:
    """In a long-format file, the column that says which sensor each row belongs to."""
    rows = np.flatnonzero(np.isfinite(timeline.clock_s))[:200_000]
    times = timeline.clock_s[rows]
    repeats = len(times) - len(np.unique(times))
    best, fewest = None, repeats / 2 if 4 * repeats > len(times) else 0
    for index, kind in enumerate(table.kinds[:50]):
        name = plain(table.headings[index].name)
        labels = Counter(table.sample[index])
        is_label = kind == "text" or (kind == "number" and words.DEVICE.search(name))
        if not is_label or len(labels) > MAX_ENTITIES or words.UNIT.fullmatch(name):
            continue
        if kind == "text" and words.ENTITY.fullmatch(name):
            return index
        if fewest:
            left = len(times) - len(set(zip(times.tolist(), table.body[rows, index].tolist(), strict=True)))
            if left < fewest:
                best, fewest = index, left
    return best


def _candidate(
    table: Table, index: int, entity: str | None, entity_column: int | None, columns: int, entities: int
) -> Candidate:
    heading, own = table.headings[index], range(len(table.sample[index]))
    rows = [row for row in own if entity_column is None or table.sample[entity_column][row] == entity]
    cells = [table.sample[index][row] for row in rows]
    name = heading.name
    if entity is not None and entities > 1:
        name = entity if columns == 1 else f"{entity}: {heading.name}"
    unit_columns = [i for i, each in enumerate(table.headings) if words.UNIT.match(plain(each.name))]
    beside = [table.sample[i][row] for i in unit_columns for row in rows[:1]]
    unit = (
        unit_of_cells(cells)
        or heading.unit
        or next((unit_named(each) for each in beside if unit_named(each)), None)
        or unit_in(entity or "")
    )
    text = plain(f"{heading.text} {entity or ''}")
    return Candidate(name, text, unit, ((index, entity),), numbers_of(cells), entity_column)
