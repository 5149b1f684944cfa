"""One switchable load."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from loadsched_core.scenario.clock import DAY_S, TimeOfDay
from loadsched_core.scenario.declaration import About, Section
from loadsched_core.scenario.transient import Transient


class Load(Section):
    name: Annotated[
        str,
        Field(max_length=120),
        About("Name", 'Shown in charts. Left out, it is "Load 1" and so on.', "text"),
    ] = ""
    power_kw: Annotated[float, About("Power", "What the load draws once settled.", unit="kW", low=1e-6)]
    on: Annotated[Transient, About("On transient", "How power rises after switching on.", "transient")] = (
        Transient()
    )
    off: Annotated[Transient, About("Off transient", "How power falls after switching off.", "transient")] = (
        Transient()
    )
    min_on_s: Annotated[
        float,
        About("Minimum on time", "Once started, it runs at least this long.", "duration", high=DAY_S),
    ] = 0.0
    min_off_s: Annotated[
        float,
        About("Minimum off time", "Once stopped, it rests at least this long.", "duration", high=DAY_S),
    ] = 0.0
    start_cost: Annotated[
        float, About("Start cost", "Added to the cost of a plan that starts this load.", unit="PU²·min")
    ] = 0.0
    hours: Annotated[
        tuple[tuple[TimeOfDay, TimeOfDay], ...] | None,
        About("Allowed hours", "When it may run. A window may cross midnight.", "hours"),
    ] = None
    daily_min_s: Annotated[
        float, About("Daily run time needed", "It must run this long each day.", "duration", high=DAY_S)
    ] = 0.0
    daily_max_s: Annotated[
        float | None,
        About("Daily run time allowed", "It may run no longer than this each day.", "duration", high=DAY_S),
    ] = None
    deadline: Annotated[
        TimeOfDay | None, About("Deadline", "The time of day by which the needed run time is due.", "clock")
    ] = None
    max_starts_per_day: Annotated[
        int | None, About("Starts allowed a day", "It never starts more often.", "count", high=10_000)
    ] = None
    priority: Annotated[
        int,
        About("Priority", "When power is short, a higher number goes first.", "count", low=-100, high=100),
    ] = 0
    starts_on: Annotated[
        bool, About("On at the start", "It is already running, settled and free to switch.", "flag")
    ] = False
