"""What equipment costs, and how later savings are valued."""

from __future__ import annotations

from typing import Annotated

from loadsched_core.scenario.declaration import About, Section


class Costs(Section):
    battery_fixed: Annotated[
        float, About("Battery, fixed cost", "What any battery costs, such as its installation.")
    ] = 0.0
    battery_per_kwh: Annotated[float, About("Battery, per kWh", "For its capacity.")] = 0.0
    battery_per_kw: Annotated[float, About("Battery, per kW", "For its inverter.")] = 0.0
    pv_per_kw: Annotated[float, About("PV, per kW", "For each kW of the generation's peak.")] = 0.0
    years: Annotated[int, About("Lifetime", "How long it saves.", "count", "years", low=1, high=50)] = 15
    discount_rate: Annotated[
        float,
        About("Discount rate", "How much less a saving is worth for each year of waiting.", "share", high=1),
    ] = 0.04
    price_growth: Annotated[
        float, About("Price growth", "How much power prices rise each year.", "share", low=-0.5, high=1)
    ] = 0.0
    battery_fade_per_year: Annotated[
        float, About("Battery fade", "How much of the battery's saving is lost each year.", "share", high=0.5)
    ] = 0.0
