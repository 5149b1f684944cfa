"""The model written out directly from its definition, with none of the package's computing code."""

import itertools
import math

import numpy as np
from scipy import signal


def step_response(transient, sample_s, samples):
    """At samples 1 to `samples`."""
    time_s = np.arange(1, samples + 1) * sample_s
    if transient.is_instant:
        return np.ones(samples)
    if transient.profile:
        return np.interp(time_s, *zip(*transient.profile, strict=True))
    denominator = np.poly(transient.poles or [-1 / transient.time_constant_s]).real
    held = signal.cont2discrete(signal.tf2ss([denominator[-1]], denominator), sample_s, method="zoh")
    return signal.dlsim(held, np.ones(samples + 1))[1][1:, 0]


class PlainModel:
    def __init__(self, scenario):
        self.scenario, self.horizon = scenario, scenario.horizon
        self.dt, self.interval_s = scenario.steps.sample_s, scenario.steps.interval_s
        self.width = round(self.interval_s / self.dt)
        reach = scenario.samples + self.horizon * self.width
        self.responses = [
            [step_response(transient, self.dt, reach) for transient in (load.off, load.on)]
            for load in scenario.loads
        ]

    def power_kw(self, load, states):
        power, was_on = np.zeros(len(states) * self.width + 1), False
        for interval, on in enumerate(states):
            if on != was_on:
                now = interval * self.width
                change = on * self.scenario.loads[load].power_kw - power[now]
                done = self.responses[load][int(on)][: len(power) - now - 1]
                power[now + 1 :], was_on = np.maximum(0, power[now] + change * done), on
        return power[1:]

    def minimum(self, load, on):
        load = self.scenario.loads[load]
        return max(1, math.ceil((load.min_on_s if on else load.min_off_s) / self.interval_s))

    def plans(self, load, past):
        """Each admissible plan's power over the horizon and its start cost, by the interval of its switch."""
        on = bool(past and past[-1])
        held = len(list(itertools.takewhile(lambda each: each == on, past[::-1]))) if any(past) else math.inf
        futures = {-1: [on] * self.horizon}
        for j in range(self.horizon):
            if held + j >= self.minimum(load, on) and (on or j + self.minimum(load, True) <= self.horizon):
                futures[j] = [on] * j + [not on] * (self.horizon - j)
        start_cost = 0 if on else self.scenario.loads[load].start_cost
        return {
            j: (self.power_kw(load, past + future)[len(past) * self.width :], start_cost * (j >= 0))
            for j, future in futures.items()
        }

    def costs(self, on, soc_now):
        """The cost of every combination that may follow the decisions `on`, by its switches."""
        scenario = self.scenario
        lead_s = np.arange(1, self.horizon * self.width + 1) * self.dt
        forecast_kw = scenario.generation.at(
            len(on) * self.interval_s + lead_s * (scenario.forecast.kind == "perfect")
        )
        plans = [self.plans(load, past) for load, past in enumerate(on.T.tolist())]
        switches = list(itertools.product(*plans))
        chosen = [[plans[load][j] for load, j in enumerate(each)] for each in switches]
        e = np.array([forecast_kw - sum(kw for kw, _ in each) for each in chosen]) / scenario.per_unit_kw
        costs = (e**2).sum(1) * self.dt / 60 + [sum(start for _, start in each) for each in chosen]
        return dict(zip(switches, costs + self.penalties(e, soc_now), strict=True))

    def penalties(self, e, soc_now):
        battery, controller, base = self.scenario.battery, self.scenario.controller, self.scenario.per_unit_kw
        if battery.is_absent:
            return 1000 * np.maximum(0, -e).sum(1) * self.dt / 60
        capacity = battery.capacity_kwh * 3600 / base
        auto = {"power": 1, "high": capacity / 3, "low": capacity / 3, "empty": 100 * capacity / 3}
        w = auto if controller.weights == "auto" else dict(controller.weights)
        soc = soc_now + e.cumsum(1)[:, self.width - 1 :: self.width] * self.dt / capacity
        soc = soc if controller.soc_check == "path" else soc[:, -1:]
        soc_max = max(battery.soc_max, soc_now) if battery.model == "real" else battery.soc_max
        outside = {"empty": -soc, "high": soc - soc_max, "low": battery.soc_min - soc}
        energy = sum(w[key] * np.maximum(0, by).mean(1) for key, by in outside.items())
        return energy + w["power"] * np.maximum(0, np.abs(e).max(1) * base / battery.power_kw - 1)
