"""Times a 20 × 20 sweep of the paper's case in units of B. Exits with 1 if it takes more than the target."""

from __future__ import annotations

import os
import sys
import time

TARGET_B = 250


def main() -> int:
    # NumPy reads these when it is first imported.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    from benchmarks import baseline
    from loadsched_core.presets import preset
    from loadsched_core.reporting.studies.view import account_of, view_of
    from loadsched_core.simulation import warm_up
    from loadsched_core.studies.ranges import evenly
    from loadsched_core.studies.sweeps import sweep, sweep_cost

    warm_up()
    paper = preset("paper_soc50")
    axes = {"battery.capacity_kwh": evenly(0.5, 10, 20), "battery.power_kw": evenly(2, 40, 20)}
    b_s, start = baseline.seconds(), time.perf_counter()
    study = sweep(paper, axes)
    swept = time.perf_counter()
    view_of(account_of(study))
    sweep_s, drawing_s = swept - start, time.perf_counter() - swept
    print(f"B = {b_s:.3f} s; estimated beforehand: {sweep_cost(paper, axes)}")
    print(f"{len(study.points)} points: {sweep_s:.2f} s = {sweep_s / b_s:.1f} B (target {TARGET_B} B)")
    print(f"Their charts and table: {drawing_s:.2f} s = {drawing_s / b_s:.1f} B")
    return 0 if sweep_s <= TARGET_B * b_s and all(point.figures for point in study.points) else 1


if __name__ == "__main__":
    sys.exit(main())
