"""Small random scenarios that reach every term of the cost."""

import numpy as np
from hypothesis import strategies as st

from loadsched_core import Scenario

TRANSIENTS = (
    "instant",
    {"time_constant_s": 8},
    {"time_constant_s": 90},
    {"poles": ["-0.05+0.06j", "-0.05-0.06j"]},
    {"poles": ["-0.02+0.1j", "-0.02-0.1j", "-0.3"]},
    {"poles": ["-0.1", "-0.1"]},
    {"profile": [[0, 0], [5, 3], [20, 3], [45, 1]]},
)


def scenario_with(**keys):
    """One instant 2 kW load under 2 kW of sun for ten minutes, but for the given keys."""
    return Scenario.from_dict({"loads": [{"power_kw": 2}], "generation": {"kw": [2] * 11}} | keys)


def random_scenario(seed, most_loads=4):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    loads = []
    for _ in range(rng.integers(1, most_loads + 1)):
        on = pick(*TRANSIENTS)
        load = {
            "power_kw": rng.uniform(0.5, 10),
            "on": on,
            "off": pick(on, *TRANSIENTS),
            "min_on_s": pick(0, 30, 50, 90),
            "min_off_s": pick(0, 30, 60, 75),
            "start_cost": pick(0, 0, 0.01),
        }
        loads.append(pick(load, loads[-1]) if loads else load)
    total_kw = sum(load["power_kw"] for load in loads)
    weights = {key: pick(0, 0.1, 10, 1000) for key in ("power", "empty", "high", "low")}
    return scenario_with(
        loads=loads,
        base_kw=pick(None, 100),
        battery={
            "model": pick("real", "ideal"),
            "capacity_kwh": total_kw * pick(0, 0.005, 0.02, 0.02, 1),
            "power_kw": total_kw * pick(0, 0.05, 0.2, 0.2, 2),
            "soc_start": pick(0, 0.1, 0.5, 0.9, 1),
            "discharge_efficiency": 0.85,
        },
        controller={
            "sample_s": pick(2.5, 5, 10, 30),
            "interval_s": 30,
            "horizon": pick("auto", 4, 5),
            "soc_check": pick("path", "end"),
            "weights": pick("auto", weights),
        },
        forecast={"kind": pick("perfect", "persistence")},
        generation={"step_s": 70, "kw": np.maximum(0, rng.uniform(-0.2, 1.2, 8)) * total_kw},
    )


def scenarios(most_loads=4):
    return st.integers(0, 2**32).map(lambda seed: random_scenario(seed, most_loads))
