"""A site's rules and needs: hours, daily run time, starts, priority and the evening charge target.

They reach the search only by removing plans or adding a cost to a plan, so the search stays exact.
"""
