"""Every remedy that a finding names is followed, and must ease that finding."""

import re

import pytest

from loadsched_core import Scenario, simulate
from loadsched_core.control.cost import weights_of
from loadsched_core.presets import preset
from loadsched_core.reporting.words.findings import findings_of
from loadsched_core.result.missed_targets import MissedTarget
from tests.reporting.sites import house, with_heater
from tests.reporting.weak_sites import weak_site
from tests.sites import random_site


def scaled(key, factor):
    section, _, name = key.rpartition(".")
    return lambda site: {key: getattr(getattr(site, section) if section else site, name) * factor}


def sun(factor):
    def change(site):
        if site.generation.sky:
            return {"generation.sky.peak_kw": site.generation.sky.peak_kw * factor}
        return {"generation.kw": [kw * factor for kw in site.generation.kw]}

    return change


def less_base_demand(site):
    demand = site.base_demand_kw
    if isinstance(demand, float):
        return {"base_demand_kw": demand / 2}
    return {"base_demand_kw.kw": [kw / 2 for kw in demand.kw]}


def each_load(change):
    return lambda site: {"loads": [load.model_copy(update=change(load)) for load in site.loads]}


def penalty(weight):
    def switch_on(site):
        automatic = weights_of(site.with_changes({"controller.weights": "auto"}))
        return {f"controller.weights.{weight}": getattr(automatic, weight)}

    return switch_on


def split(site):
    largest, *others = sorted(site.loads, key=lambda load: -load.power_kw)
    halves = [largest.model_copy(update={"power_kw": largest.power_kw / 2, "name": name}) for name in "ab"]
    return {"loads": [*halves, *others]}


REMEDIES = {
    "more capacity": scaled("battery.capacity_kwh", 2),
    "more power": scaled("battery.power_kw", 2),
    "more power with more capacity": lambda site: (
        REMEDIES["more power"](site) | REMEDIES["more capacity"](site)
    ),
    "a higher power limit": scaled("battery.power_kw", 2),
    "a battery": lambda _: {"battery.capacity_kwh": 5, "battery.power_kw": 3},
    "more sun": sun(2),
    "less sun": sun(0.5),
    "less base demand": less_base_demand,
    "less needed run time": each_load(
        lambda load: {"daily_min_s": load.daily_min_s and load.daily_min_s / 2}
    ),
    "a higher starting charge": lambda _: {"battery.soc_start": 0.9},
    "a lower starting charge": lambda _: {"battery.soc_start": 0.5},
    "a lower target": scaled("battery.soc_target", 0.5),
    "a higher limit": scaled("grid.import_limit_kw", 2),
    "a power penalty (C1) above 0": penalty("power"),
    "an empty penalty (C2) above 0": penalty("empty"),
    "an overcharge penalty (C3) above 0": penalty("high"),
    "a reserve penalty (C4) above 0": penalty("low"),
    "split the largest load": split,
    "a run that covers more of its hours": lambda site: {"generation.kw": [*site.generation.kw, 0, 0, 0]},
    "a shorter decision interval": lambda _: {"controller.sample_s": 300, "controller.interval_s": 300},
    "shorter minimum times": each_load(lambda _: {"min_on_s": 0, "min_off_s": 0}),
    "more starts a day": each_load(lambda _: {"max_starts_per_day": None}),
    "a higher daily maximum": each_load(lambda _: {"daily_max_s": None}),
}


def home(capacity_kwh, changes=(), **battery):
    battery = {"capacity_kwh": capacity_kwh, "power_kw": 3, **battery}
    return house().with_changes({"grid": None, "battery": battery, **dict(changes)})


def heater(changes):
    return with_heater(house()).with_changes(changes)


def late_heater(**rules):
    """It needs 3 h, and the run begins with only two hours left of its first window."""
    load = {"name": "Heater", "power_kw": 2, "hours": [["06:00", "09:00"], ["20:00", "22:00"]], **rules}
    changes = {"generation.start": "2026-06-01T07:00", "generation.kw": [0] * 18}
    return house().with_changes({**changes, "loads": [load | {"daily_min_s": 3 * 3600}]})


def tracking(**rules):
    """The sun gives half of what the one load takes."""
    changes = {"base_demand_kw": 0, "loads": [{"power_kw": 6, **rules}]}
    return home(100, changes, model="ideal", power_kw=2)


def late_and_empty():
    paper = preset("paper_no_energy_limits")
    return paper.with_changes({"generation.kw": paper.generation.kw[30:], "battery.soc_start": 0.1})


SITES = [
    ("shortfall", lambda: home(0)),
    ("shortfall", lambda: home(40, power_kw=0.5)),
    ("shortfall", lambda: home(16, soc_start=0.3)),
    ("shortfall", lambda: home(5, power_kw=0.2)),
    ("shortfall", lambda: heater({"grid": None})),
    ("soc_low", lambda: home(22)),
    ("soc_low", lambda: with_heater(home(30))),
    ("soc_low", lambda: home(20, {"generation.kw": [0] * 11 + [2] * 4 + [0] * 10}, soc_start=0.85)),
    ("soc_low", lambda: home(12, {"grid": {"import_limit_kw": 0.5}}, soc_start=0.4)),
    ("soc_low", lambda: home(200, soc_start=0.05)),
    ("soc_low", late_and_empty),
    ("soc_empty", late_and_empty),
    ("soc_empty", lambda: home(16, model="ideal")),
    ("soc_high", lambda: home(10, {"base_demand_kw": 0.1}, model="ideal")),
    ("soc_high", lambda: preset("paper_no_energy_limits")),
    ("soc_high", lambda: preset("paper_soc100")),
    ("power", lambda: preset("paper_soc50")),
    ("power", lambda: preset("paper_soc10").with_changes({"controller.weights.power": 0})),
    ("power", tracking),
    ("target", lambda: home(40, soc_target=0.9)),
    ("target", lambda: home(20, {"base_demand_kw": 0}, soc_target=0.8, power_kw=1)),
    ("need", lambda: late_heater(max_starts_per_day=1)),
    ("need", lambda: late_heater(min_on_s=7200, daily_max_s=3 * 3600)),
    ("need", lambda: late_heater(min_on_s=3 * 3600)),
    ("target", lambda: random_site(76)),
    ("need", lambda: random_site(12)),
    ("need", lambda: heater({"generation.kw": [0] * 22})),
    ("need", lambda: heater({"loads[0].hours": [["20:30", "22:30"]]})),
]


def harm(result, kind):
    """The excess over the whole run, or what was missed."""
    if kind == "need":
        return sum(getattr(each, "missed_s", 0) for each in result.missed)
    if kind == "target":
        return sum(each.soc_target - each.soc for each in result.missed if isinstance(each, MissedTarget))
    if kind == "shortfall":
        return result.unserved_kw.sum()
    battery = result.scenario.battery
    excess = {
        "power": abs(result.battery_kw) - battery.power_kw,
        "soc_high": result.soc - battery.soc_max,
        "soc_low": battery.soc_min - result.soc,
        "soc_empty": -result.soc,
    }
    return excess[kind].clip(0).sum()


def advice_on(result, kind):
    facts = [each.fact for each in result.violations if each.kind == kind] or [str(result.missed[0])]
    return next(each.advice for each in findings_of(result) if each.fact.startswith(facts[0]))


def remedies_in(advice):
    named = re.search(r"[Tt]ry (.*?)\.(?: |$)", advice)
    return re.split(r",? or |, | and ", named[1]) if named else []


def test_each_remedy_helps():
    tried = set()
    for number, (kind, make) in enumerate(SITES):
        site = make()
        result = simulate(site)
        for remedy in remedies_in(advice_on(result, kind)):
            followed = simulate(site.with_changes(REMEDIES[remedy](site)))
            assert harm(followed, kind) < 0.99 * harm(result, kind), (number, kind, remedy)
            tried.add(remedy)
    assert tried == set(REMEDIES)


@pytest.mark.parametrize(
    ("kind", "remedy", "make"),
    [
        ("shortfall", "less needed run time", lambda: heater({"grid": None, "loads[0].min_on_s": 7200})),
        ("shortfall", "less base demand", lambda: heater({"grid": None, "base_demand_kw": 0.005})),
        (
            "soc_low",
            "less needed run time",
            lambda: with_heater(home(22, {"generation.kw": [0] * 11 + [4] * 14})),
        ),
        ("soc_low", "more capacity", lambda: home(2)),
        ("power", "split the largest load", lambda: tracking(hours=[["00:00", "01:00"]])),
        ("target", "more sun", lambda: home(20, {"base_demand_kw": 0}, soc_target=0.8, power_kw=1)),
    ],
)
def test_a_remedy_is_not_offered_where_it_cannot_help(kind, remedy, make):
    assert remedy not in remedies_in(advice_on(simulate(make()), kind))


FIGURES = {
    "limit for the demand": (r"An import limit of (\S+) kW", ["grid.import_limit_kw"]),
    "limit": (r"an import limit of (\S+) kW", ["grid.import_limit_kw"]),
    "battery": (r"a battery that gives (\S+) kW", ["battery.power_kw"]),
    "power": (r"(\S+) kW of battery power", ["battery.power_kw"]),
    "surge": (r"a surge rating of (\S+) kW for (\d+) s", ["battery.surge_kw", "battery.surge_s"]),
}


def followed(site, advice):
    """For each figure that the advice names, the site with just that typed in, and any charge it asks for."""
    for kind, (pattern, keys) in FIGURES.items():
        if named := re.search(pattern + "( with)?", " ".join(advice.split())):
            *figures, needs_charge = named.groups()
            is_new = kind == "battery" and site.battery.is_absent
            charge = {"battery.capacity_kwh": 500, "battery.soc_start": 0.9} if needs_charge or is_new else {}
            yield kind, site.with_changes(dict(zip(keys, map(float, figures), strict=True)) | charge)


def test_each_figure_works_when_it_is_typed_in():
    tried = set()
    for seed in (*range(20), 32, 65, 78, 107, 149, 205, 208, 261, 296):  # those last get another schedule
        site = weak_site(seed)
        for finding in findings_of(simulate(site)):
            for kind, changed in followed(site, finding.advice):
                result = simulate(changed)
                if kind == "limit for the demand":
                    assert result.unserved_kw.max() < 1e-6, (seed, finding)
                failing = {each.name for each in result.failed_starts}
                assert not [name for name in failing if finding.fact.startswith(f"Starting {name}")], (
                    seed,
                    kind,
                )
                tried.add(kind)
    assert tried == set(FIGURES)


def test_no_penalty_is_advised_against_demand_that_has_to_be_met():
    site = Scenario.from_dict(preset("home").to_dict() | {"battery": {"capacity_kwh": 2, "power_kw": 3}})
    assert "penalty" not in advice_on(simulate(site), "soc_low")


def test_a_motor_that_can_never_start_is_named_and_starts_with_the_advised_battery():
    motor = {"name": "Bore", "power_kw": 5, "on": {"profile": [[0, 0], [1, 6], [3, 6], [4, 1]]}}
    data = {"loads": [motor], "generation": {"sky": {"peak_kw": 12}}, "grid": "none"}
    site = Scenario.from_dict(data | {"battery": {"capacity_kwh": 10, "power_kw": 3}})
    [finding] = findings_of(simulate(site))
    assert " ".join(f"{finding.fact} {finding.advice}".split()) == (
        "Starting Bore calls for 30 kW, which is 15 kW more than there ever is. "
        "Try a battery that gives 30 kW."
    )
    mended = simulate(site.with_changes({"battery.power_kw": 30}))
    assert mended.on.any() and not mended.failed_starts
    assert not findings_of(simulate(site.with_changes({"grid": {}})))
