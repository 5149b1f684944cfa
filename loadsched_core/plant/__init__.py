"""What physically happens, whoever decides: the loads' power, the battery's charge, the sun and the grid.

Start with `loads`, whose switching follows the step responses of `transients`. The `inverter` shares what is
left between the `battery` and the grid. `sampling` and `prices` give a scenario's series at any times, and
`starts` what a start calls for between samples.
"""
