"""Which values to read: the candidates in a table, and the choice among them."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.readers import vocabulary as words
from loadsched_core.readers.inquiry import Inquiry, in_quotes, not_found
from loadsched_core.readers.layout import Table
from loadsched_core.readers.numbers import numbers_of, unit_of_cells
from loadsched_core.readers.options import Purpose
from loadsched_core.readers.ranking import column_score
from loadsched_core.readers.timeline import Timeline
from loadsched_core.readers.units import unit_in, unit_named
from loadsched_core.readers.vocabulary import plain

MAX_ENTITIES = 200
MAX_CANDIDATES = 1000
PLUS = " + "
_CLEAR_LEAD = 0.25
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


def choose(candidates: list[Candidate], inquiry: Inquiry) -> Candidate:
    inquiry.choices["column"] = {each.name: each.name for each in candidates}
    if inquiry.options.column:
        chosen = named(inquiry.options.column, candidates)
    else:
        chosen = candidates[0]
        if rivals := _rivals(candidates):
            _ask_among(rivals, inquiry)
        elif len(chosen.sources) > 1:
            inquiry.note(f"No column holds the whole generation, so {chosen.name} were added up.")
        elif chosen.score < 0:
            inquiry.note(
                f'"{chosen.name}" is the only choice, but its name is not that of {inquiry.purpose}.'
            )
    if inquiry.purpose == "demand" and words.DRAWN.search(chosen.text):
        inquiry.note(f'"{chosen.name}" is drawn from the grid. It leaves out any demand that solar covered.')
    inquiry.choices["column"] = {chosen.name: chosen.name, **inquiry.choices["column"]}
    inquiry.settled["column"] = chosen.name
    return chosen


def named(wanted: str, candidates: list[Candidate]) -> Candidate:
    if found := _match(wanted, candidates):
        return found
    for plus in (PLUS, "+"):
        parts = [_match(part, candidates) for part in wanted.split(plus)]
        if all(parts):
            return summed([part for part in parts if part])
    raise not_found("column", wanted, [each.name for each in candidates])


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


def _match(wanted: str, candidates: list[Candidate]) -> Candidate | None:
    """By the exact name, else by the number, the entity, or the name without case or unit."""
    wanted = wanted.strip()
    single = [each for each in candidates if len(each.sources) == 1]
    number = re.sub(r"^(column|field) ", "", wanted.lower())
    for found in (
        [each for each in candidates if each.name == wanted],
        [each for each in single if str(each.sources[0][0] + 1) == number],
        [each for each in single if each.sources[0][1] == wanted],
        [each for each in single if plain(each.name) == plain(wanted)],
        [each for each in single if plain(re.sub(r"[\[(].*", "", each.name)) == plain(wanted)],
        [each for each in single if each.name.endswith("." + wanted)],
    ):
        if len(found) == 1:
            return found[0]
    return None


def _rivals(candidates: list[Candidate]) -> list[Candidate]:
    """The candidates to ask about, if the best has no clear lead over one with other values."""
    best = candidates[0]
    margin = _CLEAR_LEAD if best.score >= 2 else 1.0 if best.score >= 0 else np.inf
    close = [each for each in candidates[1:] if each.score > best.score - margin]
    differing = [
        each
        for each in close
        if _are_siblings([best, each]) or not np.array_equal(each.sample, best.sample, equal_nan=True)
    ]
    return [best, *differing] if differing else []


def _are_siblings(candidates: list[Candidate]) -> bool:
    """Parts of one plant: alike but for a number, a side, or the device in a long-format file."""
    stems = {re.sub(r"\d+|\b(east|west|ost|[a-c])\b", "", each.text) for each in candidates}
    by_device = len({each.sources[0][0] for each in candidates}) == 1
    return len({each.unit for each in candidates}) == 1 and (by_device or (len(stems) == 1 and stems != {""}))


def _ask_among(rivals: list[Candidate], inquiry: Inquiry) -> None:
    names = [each.name for each in rivals]
    if _are_siblings(rivals):
        names.append(PLUS.join(names))
        inquiry.choices["column"] = {
            **inquiry.choices["column"],
            names[-1]: f"The sum of these {len(rivals)}",
        }
    others = [name for name in inquiry.choices["column"] if name not in names]
    hint = "" if rivals[0].text else " They have no headings; the likeliest come first."
    inquiry.ask("column", f"Which column holds the {inquiry.purpose}?{hint}", names + others)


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
