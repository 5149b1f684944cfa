"""Words and tables that the accounts of all three goals use."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadsched_core.formatting import (
    beside_limit,
    counted,
    duration,
    energy,
    listed,
    money,
    number,
    percent,
    quantity,
)
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies.account import Caution, Cell
from loadsched_core.reporting.studies.measures import MEASURES, currency_of
from loadsched_core.reporting.words.two_lines import fitting, sentence
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.sections.grid import OFF_GRID
from loadsched_core.studies.budget import base_demand_kwh, peak_generation_kw
from loadsched_core.studies.sizing.defaults import dark_start_kw
from loadsched_core.studies.sizing.plan import LONG_S
from loadsched_core.studies.sizing.remedies import STARTER_INRUSH
from loadsched_core.studies.sizing.sizes import Remedy, Size, Sizing, surge_ratio
from loadsched_core.studies.sizing.value import periods_a_year

_HIGH_RATE = 3  # kW for each kWh, which few batteries give for long
NOTABLE_KWH = 0.001
NO_SHARE = "–"  # of nothing
_WAYS = {
    "limited inrush": f"with a soft starter that draws {STARTER_INRUSH} times the rating",
    "soft start": "with a variable-speed drive that has no inrush",
    "split": "as two loads of half the size",
}


class Words(NamedTuple):
    """What demand that is not covered, and sun that is not used, are called."""

    shortfall: str
    spilled: str
    spill: str
    spills: str


class Answer(NamedTuple):
    verdict: str
    grounds: Sequence[str] = ()  # the weightiest first

    def resting_on(self, *grounds: str) -> Answer:
        return Answer(self.verdict, [*self.grounds, *filter(None, grounds)])


def answer(gist: str, detail: str) -> Answer:
    """The detail follows a colon where the verdict has room for it, and else leads the list beneath."""
    whole = sentence(f"{gist}: {detail}")
    verdict = fitting(whole, sentence(gist))
    return Answer(verdict, [] if verdict == whole else [sentence(detail)])


def words_of(study: Sizing) -> Words:
    if study.days[0].grid == OFF_GRID:
        return Words("blackouts", "curtailed", "curtailment", "curtails")
    return Words("shortfall", "spilled", "spill", "spills")


def share(part: float) -> str:
    return MEASURES["solar_used_share"].show(part * 100)


def spilled(study: Sizing, size: Size) -> str:
    return share(size.spilled_share) if has_sun(study) else NO_SHARE


def of_demand(study: Sizing, size: Size, part: float) -> str:
    return share(part) if has_demand(study, size) else NO_SHARE


def has_sun(study: Sizing) -> bool:
    return peak_generation_kw(study.days) > 0


def has_demand(study: Sizing, size: Size) -> bool:
    starts_on = any(load.starts_on for load in study.days[0].loads)
    return bool(size.starts or size.shortfall_share or starts_on or any(map(base_demand_kwh, study.days)))


def past(part: float, goal_share: float) -> str:
    """Never rounded to the goal that it fails."""
    text = share(part)
    return beside_limit(part * 100, goal_share * 100, "%") if text == share(goal_share) else text


def amount(study: Sizing, value: float | None) -> str:
    """Whole, as befits an estimate, unless it is small."""
    shown = round(value or 0, 2 if abs(value or 0) < 10 else 0)
    text = money(shown, currency_of(study.days[0]))
    return text.replace(".00", "", 1) if shown == round(shown) else text


def years(count: float | None) -> str:
    return "never" if count is None else quantity(count, "years", 2 if count < 100 else 3)


def duration_s(study: Sizing) -> float:
    return sum(day.duration_s for day in study.days)


def is_a_year(study: Sizing) -> bool:
    return periods_a_year(duration_s(study)) == 1


def lasts_a_year(study: Sizing) -> bool:
    return periods_a_year(duration_s(study)) <= 1


def span(study: Sizing) -> str:
    whole_s = duration_s(study)
    return counted(round(whole_s / DAY_S), "day") if whole_s >= LONG_S else duration(whole_s)


def reach(study: Sizing) -> str:
    """A real site's size, found for less than a year, is not yet one to buy."""
    if lasts_a_year(study):
        return ""
    return f"This holds for these {span(study)} only: size on a year of weather before you buy."


def label(size: Size) -> str:
    """Its name, for a table."""
    name = size.name.replace(" and ", ", ").replace(" of PV with", " PV,").replace(" with", ",")
    return name[0].upper() + name[1:]


def size_cell(study: Sizing, size: Size, text: str = "") -> Cell:
    star = " ★" if size is study.recommended else ""
    return Cell((text or label(size)) + star, row=study.sizes.index(size))


def along_capacity(study: Sizing, chosen: Size) -> list[Size]:
    """No battery, and each capacity that was tried with the chosen size's power and PV."""
    power_kw = chosen.power_kw or study.powers_kw[-1 if study.was_searched else 0]
    return [size for size in study.sizes if size.power_kw in (0, power_kw) and size.pv_kw == chosen.pv_kw]


def capacity_axis() -> dict[str, object]:
    title = {"text": "Capacity, kWh", "standoff": 8, "font": {"size": 12}}
    return style.axis(type="category", title=title, automargin=True, fixedrange=True)


def capacity_tick(size: Size) -> str:
    return number(size.capacity_kwh, 10) if size.capacity_kwh else "None"


def faults(study: Sizing, size: Size) -> str:
    goal = study.goal
    short = f"{past(size.shortfall_share, goal.max_shortfall_share)} of demand"
    lack = f"loses {short} to blackouts" if study.days[0].grid == OFF_GRID else f"falls short by {short}"
    wording = {
        "needs": f"misses {duration(size.missed_s)} of needed run time",
        "starts": f"fails {counted(size.failed_starts or 0, 'start')}",
        "blackouts": f"loses {share(size.unserved_share or 0)} of demand to blackouts",
        "shortfall": f"{lack} (goal {share(goal.max_shortfall_share)})",
        "spill": f"{words_of(study).spills} {past(size.spilled_share, goal.max_spilled_share)} of the sun "
        f"(goal {share(goal.max_spilled_share)})",
    }
    return listed([wording[failure] for failure in size.failures])


def limiting_start(study: Sizing) -> str:
    """Which start sets the recommended power. Empty if none does."""
    start, best = study.limiting_start, study.recommended
    if not start or not best:
        return ""
    text = f"The start of {load_name(study, start.load)} sets the power"
    if (ratio := surge_ratio(study.days[0])) > 1:
        text += f", which must surge to {quantity(best.power_kw * ratio, 'kW')}"
    return text + "."


def start_sentence(study: Sizing) -> str:
    """The same with what would lower it, for an account that has no table of remedies."""
    ways: dict[str, list[str]] = {}
    for remedy in study.remedies:
        ways.setdefault(_size_after(study, remedy), []).append(_WAYS[remedy.kind])
    remedies = listed([f"{size} {listed(each, 'or')}" for size, each in ways.items()], "or")
    return limiting_start(study) + (f" It would need only {remedies}." if remedies else "")


def _size_after(study: Sizing, remedy: Remedy) -> str:
    least = " (the least tried)" * (remedy.power_kw == study.powers_kw[0])
    capacity = f" and {quantity(remedy.capacity_kwh, 'kWh', 4)}" if remedy.capacity_kwh else ""
    return f"{quantity(remedy.power_kw, 'kW', 4)}{least}{capacity}"


def dark_power(days: Sequence[Scenario]) -> str:
    return quantity(math.ceil(dark_start_kw(days)), "kW", 4)


def dark_start(study: Sizing) -> str:
    return f"To start any load in the dark while the others run takes {dark_power(study.days)}."


def load_name(study: Sizing, index: int) -> str:
    return next(f"“{day.loads[index].name}”" for day in study.days if index < len(day.loads))


def about_its_run(study: Sizing, size: Size) -> Iterator[str]:
    """Where a size's run, opened on its own, may surprise."""
    battery = study.days[0].battery
    if size.soc_start != battery.soc_start:
        yield f"It starts at {percent(size.soc_start)} charge, as if the same period had gone before."
    if study.goal.kind != "smallest":
        return
    if size.borrowed_kwh >= NOTABLE_KWH and len(study.days) == 1:
        yield (
            f"The study adds {energy(size.borrowed_kwh)} to its {words_of(study).shortfall}, for starting "
            "charge that is not put back."
        )
    allowed = ["dip into the reserve"] * (size.soc_min < battery.soc_min)
    allowed += ["miss the evening target"] * (battery.soc_target is not None)
    if size.passes and allowed:
        yield f"The study lets a size {listed(allowed, 'or')}, which Explore warns of."


def method_notes(study: Sizing, size: Size) -> Iterator[str]:
    if study.limiting_start and size.power_kw < dark_start_kw(study.days):
        yield Caution(
            f"The {quantity(size.power_kw, 'kW', 4)} counts on the sun, or on other loads being off, at "
            f"each start. {dark_start(study)}"
        )
    if study.goal.checks_starts and size.power_kw > _HIGH_RATE * size.capacity_kwh:
        yield (
            f"That is {number(size.power_kw / size.capacity_kwh, 2)} kW for each kWh, which few "
            "batteries give. "
            "Ask the supplier what capacity that power takes."
        )
    if study.sizes[0].failed_starts is not None and (ratio := surge_ratio(study.days[0])) > 1:
        lasts = duration(study.days[0].battery.surge_s)
        yield (
            f"Each inverter surges to {number(ratio)} times its power for {lasts}, as that in the "
            "inputs does."
        )
    if study.was_searched and len(study.sizes) < len(study.lattice.designs):
        yield (
            f"A search tried {counted(len(study.sizes), 'size')} of {len(study.lattice.designs):,}, with the "
            "answer’s neighbours among them."
        )
    if study.steps_were_chosen:
        sample, interval = map(duration, study.days[0].steps)
        yield (
            f"To be quick, it decides every {interval} and samples every {sample}, in place of the inputs’ "
            "steps. Starts are still checked on their own curves."
        )
