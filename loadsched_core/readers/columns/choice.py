"""Which of a table's candidates to read: the one named, a clear best, or a question."""

from __future__ import annotations

import re

import numpy as np

from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.vocabulary import plain
from loadsched_core.readers.columns.candidates import PLUS, Candidate, summed
from loadsched_core.readers.columns.totals import finest_of_one_energy, total_of
from loadsched_core.readers.context import ReadContext, not_found
from loadsched_core.readers.tables.layout import Table

_CLEAR_LEAD = 0.25


def choose_column(table: Table, candidates: list[Candidate], context: ReadContext) -> Candidate:
    context.choices["column"] = {each.name: each.name for each in candidates}
    wanted = context.options.column
    chosen = column_named(wanted, candidates) if wanted else _unaided(table, candidates, context)
    if words.CLEAR_SKY.search(chosen.text):
        context.note(f'"{chosen.name}" is for a sky without clouds. Real days give less.')
    context.choices["column"] = {chosen.name: chosen.name, **context.choices["column"]}
    context.settled["column"] = chosen.name
    return chosen


def _unaided(table: Table, candidates: list[Candidate], context: ReadContext) -> Candidate:
    best = candidates[0]
    if context.purpose == "demand" and words.DRAWN.search(best.text):
        candidates = [best, *(each for each in candidates[1:] if not words.FED_IN.search(each.text))]
    if rivals := _rivals(candidates):
        if context.purpose == "price":
            _ask_among(rivals, context)
        elif total := total_of(rivals, candidates, table):
            context.note(f'"{total.name}" was read, since it is the sum of other columns.')
            return total
        elif finest := finest_of_one_energy(rivals, table):
            context.note(f'Of the columns that hold the same energy, "{finest.name}" has the shortest step.')
            return finest
        else:
            _ask_among(rivals, context)
    elif len(best.sources) > 1:
        context.note(f"No column holds the whole {context.purpose}, so {best.name} were added up.")
    elif best.score < 0 and not (context.purpose == "demand" and words.DRAWN.search(best.text)):
        context.note(f'"{best.name}" is the only choice, but its name is not that of {context.purpose}.')
    return best


def column_named(wanted: str, candidates: list[Candidate]) -> Candidate:
    if found := _match(wanted, candidates):
        return found
    for plus in (PLUS, "+"):
        parts = [_match(part, candidates) for part in wanted.split(plus)]
        if all(parts):
            return summed([part for part in parts if part])
    raise not_found("column", wanted, [each.name for each in candidates])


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
    close = [each for each in close if not set(each.sources) < set(best.sources)]
    differing = [
        each
        for each in close
        if (each.text != best.text and _are_siblings([best, each]))
        or not np.array_equal(each.sample, best.sample, equal_nan=True)
    ]
    return [best, *differing] if differing else []


def _are_siblings(candidates: list[Candidate]) -> bool:
    """Parts of one plant: alike but for a number, a side, or the device in a long-format file."""
    stems = {re.sub(r"\d+|\b(east|west|ost|[a-c])\b| ", "", each.text) for each in candidates}
    by_device = len({each.sources[0][0] for each in candidates}) == 1
    return len({each.unit for each in candidates}) == 1 and (by_device or (len(stems) == 1 and stems != {""}))


def _ask_among(rivals: list[Candidate], context: ReadContext) -> None:
    names = [each.name for each in rivals]
    if _are_siblings(rivals) and context.purpose != "price":
        names.append(PLUS.join(names))
        context.choices["column"] = {
            **context.choices["column"],
            names[-1]: f"The sum of these {len(rivals)}",
        }
    others = [name for name in context.choices["column"] if name not in names]
    hint = "" if rivals[0].text else " They have no headings; the likeliest come first."
    context.ask("column", f"Which column holds the {context.purpose}?{hint}", names + others)
