"""What a start calls for, on the transient's own curve and whatever the sample time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.plant.transients import lasts_s, response_at
from loadsched_core.scenario import Battery, Load, Scenario

JUST_AFTER_S = 1e-6
_MOMENTS = 200  # of a smooth transient
_INRUSH = 1.25  # of the rating: less is a slight overshoot


class StartingPower(NamedTuple):
    """For each load, when it starts alone and from rest."""

    peak_kw: Floats
    beyond_battery_kw: Floats  # the most that a charged battery leaves to the sun and the grid
    winding_down_kw: Floats  # what it still draws just after it is switched off


def starting_power(scenario: Scenario) -> StartingPower:
    peaks_kw = np.zeros((3, len(scenario.loads)))
    for index, load in enumerate(scenario.loads):
        time_s = moments_of(load, scenario)
        power_kw = load.power_kw * response_at(load.on, time_s)
        beyond_kw = power_kw - battery_limit_kw(scenario.battery, time_s)
        peaks_kw[:, index] = power_kw.max(), beyond_kw.max(), load.power_kw * (not load.off.is_instant)
    return StartingPower(*peaks_kw)


def lack_at_start_kw(scenario: Scenario, sun_kw: float) -> Floats:
    """By how much each load's start, alone, passes this sun, the grid and a charged battery."""
    return starting_power(scenario).beyond_battery_kw - sun_kw - scenario.grid_limits_kw[0]


def has_inrush(load: Load) -> bool:
    return bool(response_at(load.on, _own_moments_s(load)).max() > _INRUSH)


def moments_of(load: Load, scenario: Scenario) -> Floats:
    """The times after its start at which demand may peak: the corners of its curve and of the others'."""
    others_s = [time_s for each in scenario.loads for time_s, _ in each.on.profile or ()]
    surge_s = scenario.battery.surge_s + np.array([0, JUST_AFTER_S])
    time_s = np.concatenate([_own_moments_s(load), others_s, surge_s])
    return np.unique(time_s[time_s <= lasts_s(load.on)].clip(JUST_AFTER_S))


def battery_limit_kw(battery: Battery, since_start_s: Floats) -> Floats:
    """What a battery with charge can give. An ideal one gives anything."""
    if battery.model == "ideal" and not battery.is_absent:
        return np.full(since_start_s.shape, np.inf)
    return np.where(since_start_s <= battery.surge_s, battery.peak_kw, min(battery.power_kw, battery.peak_kw))


def power_at(load: Load, on: Flags, interval_s: float, time_s: Floats) -> Floats:
    """A load's power at any times, from its state in each decision interval."""
    switches = np.flatnonzero(np.diff(on, prepend=load.starts_on))
    switched_s = np.append(-np.inf, switches * interval_s)
    target_kw = load.power_kw * np.append(load.starts_on, on[switches])
    from_kw = np.append(target_kw[0], target_kw[:-1])

    def after(switch: np.ndarray, age_s: Floats) -> Floats:
        done = np.where(target_kw[switch] > 0, response_at(load.on, age_s), response_at(load.off, age_s))
        return np.maximum(0, from_kw[switch] + (target_kw[switch] - from_kw[switch]) * done)

    lasted_s = np.diff(switched_s)
    for switch in np.flatnonzero(
        lasted_s < np.where(target_kw[:-1] > 0, lasts_s(load.on), lasts_s(load.off))
    ):
        from_kw[switch + 1] = after(np.array([switch]), lasted_s[[switch]])[0]
    latest = switched_s.searchsorted(time_s, "left") - 1
    return after(latest, time_s - switched_s[latest])


def _own_moments_s(load: Load) -> Floats:
    if load.on.profile is not None:
        return np.array([0.0, *(time_s for time_s, _ in load.on.profile)])
    return np.linspace(0, lasts_s(load.on), _MOMENTS if load.on.poles else 2)
