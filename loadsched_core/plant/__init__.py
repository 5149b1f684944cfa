"""What physically happens, whoever decides: the loads' power, the battery's charge, the sun and the demand.

Start with `loads`, whose switching follows the step responses of `transients`, and `battery`. `sampling`
gives a scenario's series at any times.
"""
