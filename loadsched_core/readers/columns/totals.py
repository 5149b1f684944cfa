"""Columns that belong together: a meter's registers, the parts of a total, one energy at two steps."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.numbers import counts_up, numbers_of
from loadsched_core.readers.columns.candidates import Candidate, ranked, summed
from loadsched_core.readers.columns.labels import labels_in
from loadsched_core.readers.columns.ranking import column_score
from loadsched_core.readers.columns.sunlight import global_from_parts
from loadsched_core.readers.options import Purpose
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.timeline import Timeline

_MAX_REGISTERS = 8
_SOLAR_TO = re.compile(r"^(pv|solar) (to|in|zu|zum|zur|naar|vers) ")


def with_sums(
    candidates: list[Candidate], table: Table, timeline: Timeline, purpose: Purpose
) -> list[Candidate]:
    """Adds the sums that nobody should have to ask for. Best first."""
    sums, in_order = [], sorted(candidates, key=lambda each: each.sources[0][0])
    groups = _registers(in_order) if purpose == "demand" else []
    if purpose == "demand" and candidates and candidates[0].label_columns:
        named = next(
            (group for group in groups if any(each is candidates[0] for each in group)), candidates[:1]
        )
        if _in_turn_with(named, candidates[:_MAX_REGISTERS], table, timeline):  # a quick look first
            in_turn = _in_turn_with(named, candidates, table, timeline)
            groups = [named + in_turn, *(group for group in groups if group is not named)]
    for group in groups:
        total = total_of(group, [each for each in candidates if all(each is not g for g in group)], table)
        candidates = [each for each in candidates if each is not total]
        score = max(each.score for each in (*group, total or group[0]))
        sums.append(replace(total or summed(group), score=score + 0.3))
    # Some monitors give no solar total, only where it went: to the battery, to the grid, to consumers.
    flows = [each for each in in_order if _SOLAR_TO.match(each.text)]
    if len(flows) > 1 and len({each.unit for each in flows}) == 1 and purpose == "generation":
        total = summed(flows)
        sums = [replace(total, score=column_score("pv", total.unit, total.sample, purpose) - 1)]
    if purpose == "generation" and (sunlight := global_from_parts(in_order)):
        sums += ranked([sunlight], purpose)
    return sorted([*candidates, *sums], key=lambda each: -each.score)


def export_beside(drawn: Candidate, candidates: list[Candidate]) -> Candidate | None:
    """What the meter of `drawn` fed into the grid, all registers together. None if it fed nothing."""
    # Beside a column of import or of generation, one of consumption is the site's whole demand.
    has_import = any(words.DRAWN.search(each.text) and each.score > 0 for each in candidates)
    others = [each.text for each in candidates if not words.FED_IN.search(each.text)]
    has_sun = any(words.SOLAR.search(text) or words.GENERATED.search(text) for text in others)
    if not words.DRAWN.search(drawn.text) and (has_import or has_sun):
        return None
    fed = [
        each
        for each in candidates
        if words.FED_IN.search(each.text)
        and each.unit == drawn.unit
        and each.name != drawn.name
        and len(np.unique(each.sample[np.isfinite(each.sample)])) > 1
    ]
    own = set(drawn.text.split())
    return max(fed, key=lambda each: (len(each.sources), len(own & set(each.text.split()))), default=None)


def total_of(parts: list[Candidate], candidates: list[Candidate], table: Table) -> Candidate | None:
    """The candidate that already holds the sum of the other `parts`."""
    for total in candidates[:20]:
        others = [part for part in parts if part is not total]
        is_alike = total.score >= 0 and all(part.unit == total.unit for part in others)
        has_parts = sum(bool(np.nansum(part.sample)) for part in others) > 1
        if is_alike and has_parts and _adds_up(others, total, table):
            return total
    return None


def finest_of_one_energy(rivals: list[Candidate], table: Table) -> Candidate | None:
    """Of columns that give the same energy by the hour and by the quarter, the one with the most values."""
    if not all(each.is_energy and each.unit == rivals[0].unit for each in rivals):
        return None
    counts = [np.count_nonzero(np.isfinite(each.sample)) for each in rivals]
    firsts_s, lasts_s = zip(*(each.span_s for each in rivals), strict=True)
    are_at_one_time = min(lasts_s) - max(firsts_s) > 0.7 * (max(lasts_s) - min(firsts_s))
    if max(counts) < 1.7 * min(counts) or not are_at_one_time:
        return None
    amounts = [_amount(each, table) for each in rivals]
    return rivals[int(np.argmax(counts))] if np.allclose(amounts, amounts[0], rtol=0.03) else None


def _amount(candidate: Candidate, table: Table) -> float:
    index, entity = candidate.sources[0]
    labels = candidate.label_columns
    cells = table.body[labels_in(table.body, labels) == entity, index] if labels else table.body[:, index]
    return float(np.nansum(numbers_of(cells.tolist(), table.likely_mark(index))))


def _adds_up(parts: list[Candidate], total: Candidate, table: Table) -> bool:
    if any(len(each.sources) > 1 for each in (total, *parts)):
        return False
    if total.label_columns:  # the samples of entities are of different times, so the name must say it too
        return bool(words.TOTAL.search(total.text)) and math.isclose(
            sum(_amount(each, table) for each in parts), _amount(total, table), rel_tol=0.01
        )
    error = np.nansum(np.abs(np.nansum([part.sample for part in parts], axis=0) - total.sample))
    return bool(error < 0.01 * np.nansum(np.abs(total.sample)))


def _registers(candidates: list[Candidate]) -> list[list[Candidate]]:
    """Groups that are named alike but for the tariff under which they count."""
    groups = defaultdict(list)
    for each in candidates:
        if words.REGISTER.search(each.text) and each.score > -10:
            groups[tuple(words.REGISTER.sub("", each.text).split()), each.unit].append(each)
    return [group for group in groups.values() if len(group) > 1 and _may_add(group)]


def _in_turn_with(
    group: list[Candidate], candidates: list[Candidate], table: Table, timeline: Timeline
) -> list[Candidate]:
    """Registers of any name: their rows stand, on an even step, just where those of `group` are missing."""
    labels, first = labels_in(table.body, group[0].label_columns), group[0]
    alike = [
        each
        for each in candidates
        if (each.sources[0][0], each.unit) == (first.sources[0][0], first.unit)
        and not (words.FED_IN.search(each.text) or words.SOLAR.search(each.text))
    ]
    is_timed = np.isfinite(timeline.clock_s)
    times = {
        each.name: np.unique(timeline.clock_s[is_timed & (labels == each.sources[0][1])])
        for each in [*alike, *group]
    }
    own_s = np.unique(np.concatenate([times[each.name] for each in group]))
    others = [each for each in alike if len(times[each.name]) and not np.isin(times[each.name], own_s).any()]
    steps_s = np.diff(np.sort(np.concatenate([own_s, *(times[each.name] for each in others)])))
    if not others or len(own_s) < 2 or steps_s.min() == 0:
        return []
    return others if np.mean(steps_s == np.median(np.diff(own_s))) > 0.9 else []


def _may_add(group: list[Candidate]) -> bool:
    """A high and a low forecast are no registers: in one row, only one register counts."""
    if group[0].label_columns or all(_is_counter(each) for each in group):
        return True
    if any(words.OWN_CIRCUIT.search(each.text) for each in group):
        return True
    return bool(np.mean(np.sum([np.abs(each.sample) > 0 for each in group], axis=0) > 1) < 0.2)


def _is_counter(candidate: Candidate) -> bool:
    values = candidate.sample[np.isfinite(candidate.sample)]
    return counts_up(values) or counts_up(values[::-1]) or len(np.unique(values)) == 1
