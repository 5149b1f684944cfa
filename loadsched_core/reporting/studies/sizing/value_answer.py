"""The verdict of a sizing for best value, and what a buyer must know beside it."""

from __future__ import annotations

import math
from collections.abc import Iterator

from loadsched_core.formatting import listed, percent
from loadsched_core.reporting.studies.sizing import parts
from loadsched_core.reporting.studies.sizing.parts import Answer, amount
from loadsched_core.reporting.words.two_lines import fitting, sentence
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.sections.price import PriceSeries
from loadsched_core.studies.sizing.goals import earned_share
from loadsched_core.studies.sizing.sizes import Size, Sizing

_FRAGILE_SHARE = 0.75  # of the saving: if less is left without a forecast, that stands beside the verdict


def answer_of(study: Sizing, battery: Size, subject: Size) -> Answer:
    """`battery` is the best one or the closest to paying, and `subject` the purchase that is featured."""
    best = study.recommended
    if best is None:
        closest = f"the closest, {battery.name}, {parts.faults(study, battery)}"
        answer = parts.answer("no size tried keeps the site supplied", closest)
    elif best.capacity_kwh:
        answer = _purchase(study, best)
    elif best.pv_kw:
        no_battery = _break_even(study, battery, best)
        answer = _purchase(study, best).resting_on(" ".join([no_battery.verdict, *no_battery.grounds]))
    else:
        answer = _break_even(study, subject, best)
    return answer.resting_on(*_caveats(study, subject))


def _purchase(study: Sizing, best: Size) -> Answer:
    what = best.name.removesuffix(" with no battery") if best.pv_kw else f"a battery of {best.name}"
    money = [f"costs {amount(study, best.investment)}"]
    money += [f"saves {amount(study, best.saving)} a year"] * ((best.saving or 0) > 0)
    if (best.npv or 0) >= 0:
        payback = f"pays back in {parts.years(best.payback_years)}"
        details = listed([*money, payback]), payback  # the figures beneath have the rest
        return Answer(fitting(*(sentence(f"{what} pays best: it {each}") for each in details)))
    without = parts.faults(study, study.tried[best.design.bare]) or parts.faults(study, study.sizes[0])
    answer = parts.answer("nothing that works pays", f"the best value that works is {what}")
    return answer.resting_on(f"As it is, the site {without}.", f"The purchase {listed(money)}.")


def _break_even(study: Sizing, closest: Size, base: Size) -> Answer:
    """At what price `closest` would be worth buying over `base`, rounded to the side on which it is."""
    cost, saving = (getattr(closest, key) - getattr(base, key) for key in ("investment", "saving"))
    earned, wear_cost = earned_share(closest, base), closest.yearly_wear_cost or 0
    noun, name = ("battery", closest.battery_name) if closest.pv_kw == base.pv_kw else ("PV", closest.name)
    gist = f"no {noun} pays at these prices"
    if not closest.passes or not 0.01 < earned <= 1:
        return parts.answer(gist, "none that was tried saves anything worth counting")
    worth = math.floor(cost * earned) if cost * earned >= 10 else math.floor(cost * earned * 100) / 100
    dearer = math.ceil(100 * (saving / earned + wear_cost) / (saving + wear_cost) - 100) / 100
    money = f"costs {amount(study, cost)} and saves {amount(study, saving)} a year"
    return parts.answer(gist, f"the closest, {name}, {money}").resting_on(
        f"It would pay at {amount(study, worth)} or less, "
        f"or if all power prices were {percent(dearer)} higher."
    )


def _caveats(study: Sizing, subject: Size) -> Iterator[str]:
    site, costs = study.days[0], study.costs
    doubtful = [] if parts.is_a_year(study) else [f"{parts.span(study)} scaled to a year"]
    doubtful += ["market prices with no tax or surcharge"] * _buys_at_market_prices(site)
    doubtful += ["example costs"] * study.costs_are_examples
    doubtful += ["example weather"] * bool(site.generation and site.generation.example)
    if doubtful:
        yield sentence(f"this rests on {listed(doubtful)}")
    if study.recommended is subject and (subject.saving or 0) > 0:
        yield _without_forecast(study, subject.saving or 0)
        if costs and (costs.battery_fade_per_year or costs.price_growth):
            yield "The saving is the first year’s. The payback allows for how it changes."


def _buys_at_market_prices(site: Scenario) -> bool:
    prices = site.connection.import_price if site.connection else None
    return isinstance(prices, PriceSeries) and prices.is_wholesale and (prices.factor, prices.add) == (1, 0)


def _without_forecast(study: Sizing, saving: float) -> str:
    savings = {each.forecast: each.baseline_cost - each.yearly_cost for each in study.foresights}
    if (left := savings.get("persistence", saving)) >= _FRAGILE_SHARE * saving:
        return ""
    return f"That takes a good forecast: with none it saves {amount(study, left) if left > 0 else 'nothing'}."
