"""Random sites whose supply is too weak for their motors, and names that strain a sentence."""

import numpy as np

from loadsched_core import Scenario

NAMES = (
    "Pump",
    "eBike no. 2",
    "Irrigation pump of the lower north field, by the old barn",
    "WARM WATER MAIN MOTOR WEST WING",
    "倉庫の冷凍機コンプレッサー第二号機",
)
_STARTS = (
    "instant",
    {"time_constant_s": 120},
    {"profile": [[0, 0], [0.2, 2], [5, 1]]},
    {"profile": [[0, 0], [0.5, 6], [2, 6], [3, 1]]},
    {"poles": ["-0.002+0.008j", "-0.002-0.008j"]},
)
_HOURS = (None, [["09:00", "17:00"]], [["20:00", "02:00"]], [["05:00", "09:00"], ["17:00", "22:00"]])


def weak_site(seed):
    """Off the grid, under an import limit or with no connection stated, for a day or two."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    loads = [
        {
            "name": name,
            "power_kw": pick(0.3, 1.5, 2, 3.7),
            "on": pick(*_STARTS),
            "off": pick("instant", {"time_constant_s": 200}),
            "min_on_s": pick(0, 1800),
            "hours": pick(*_HOURS),
            "daily_min_s": pick(0, 3600, 3 * 3600),
            "worth_per_kwh": pick(None, None, 0.5),
        }
        for name in map(str, rng.permutation(NAMES)[: rng.integers(1, 6)])
    ]
    night = {"otherwise": 0.4, "periods": [{"price": 0.1, "hours": [["23:00", "06:00"]]}]}
    limited = {"import_limit_kw": pick(1, 2.5, 4.8), "import_price": pick(None, night), "currency": "kronor"}
    return Scenario.from_dict(
        {
            "loads": loads,
            "grid": pick("none", "none", limited, limited, None),
            "battery": {
                "capacity_kwh": pick(0, 3, 10, 40),
                "power_kw": pick(1.5, 3, 6),
                "surge_kw": pick(None, None, 7),
                "soc_start": pick(0.3, 0.8),
            },
            "base_demand_kw": pick(0, 0.3, {"kw": rng.uniform(0, 1, 25), "step_s": 3600}),
            "generation": {
                "sky": {"kind": pick("clear", "broken_cloud"), "peak_kw": pick(0, 3, 8), "days": pick(1, 2)}
            },
            "controller": {"kind": pick("mpc", "mpc", "rule", "timer"), "sample_s": 300, "interval_s": 900},
            "forecast": {"kind": pick("perfect", "persistence")},
        }
    )
