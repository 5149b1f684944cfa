"""A load's rules as the manual states them, minute by minute, with no code from the controller."""

import itertools
import math
from datetime import datetime

DAY = 1440
WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def minutes(text):
    return int(text[:2]) * 60 + int(text[3:])


class RuleBook:
    """For runs whose intervals begin on a whole minute."""

    def __init__(self, scenario, load):
        self.load, step = load, int(scenario.steps.interval_s // 60)
        start = scenario.timeframe.start or datetime.min
        windows = [tuple(map(minutes, window)) for window in load.hours or [("00:00", "24:00")]]
        self.in_hours = [
            any(a <= time < b if a < b else not b <= time < a for a, b in windows) for time in range(DAY)
        ]
        self.times = [start.hour * 60 + start.minute + step * k for k in range(scenario.decisions)]
        overnight = self.in_hours[0] and self.in_hours[-1] and not all(self.in_hours)
        deadline = minutes(load.deadline) if load.deadline else DAY
        self.day_begins = deadline % DAY if overnight else 0
        self.first_weekday = start.weekday() + (self.day_begins > 0)
        self.open = [all(self.is_open(time + minute) for minute in range(step)) for time in self.times]
        self.due_after = (deadline - self.day_begins) % DAY or DAY
        self.day = [(time - self.day_begins) // DAY for time in self.times]
        self.in_time = [
            not load.deadline or (time - self.day_begins) % DAY + step <= self.due_after
            for time in self.times
        ]
        self.left_today = [(DAY - (time - self.day_begins) % DAY) / step for time in self.times]
        self.minimum = [max(1, math.ceil(time_s / 60 / step)) for time_s in (load.min_off_s, load.min_on_s)]
        self.most = math.inf if load.daily_max_s is None else load.daily_max_s // 60 // step
        self.cap = math.inf if load.max_starts_per_day is None else load.max_starts_per_day
        self.need = self.needs(math.ceil(load.daily_min_s / 60 / step), self.times[-1] + step)
        self.may_start = [
            all(self.is_open(time + minute) for minute in range(step * self.minimum[1]))
            for time in self.times
        ]

    def is_open(self, time):
        return self.in_hours[time % DAY] and self.applies((time - self.day_begins) // DAY)

    def applies(self, day):
        return not self.load.days or WEEK[(self.first_weekday + day) % 7] in self.load.days

    def needs(self, need, end):
        shares = {}
        for day in dict.fromkeys(self.day):
            begins = day * DAY + self.day_begins
            useful = [time for time in range(begins, begins + self.due_after) if self.in_hours[time % DAY]]
            shares[day] = sum(self.times[0] <= time < end for time in useful) / max(1, len(useful))
        return {
            day: need * self.applies(day) * (share > 0.5 or day == max(shares, key=shares.get))
            for day, share in shares.items()
        }

    def broken(self, on):
        """The hard rules that a schedule breaks."""
        before = [self.load.starts_on, *on[:-1]]
        spells = [(state, len(list(spell))) for state, spell in itertools.groupby([self.load.starts_on, *on])]
        starts = [now and not was for was, now in zip(before, on, strict=True)]
        faults = {
            "hours": any(now and not is_open for now, is_open in zip(on, self.open, strict=True)),
            "minimum time": any(length < self.minimum[state] for state, length in spells[1:-1]),
            "maximum": max(self.per_day(on).values()) > self.most,
            "cap": max(self.per_day(starts).values()) > self.cap,
        }
        return [rule for rule, is_broken in faults.items() if is_broken]

    def per_day(self, values):
        totals = dict.fromkeys(self.day, 0)
        for day, value in zip(self.day, values, strict=True):
            totals[day] += value
        return totals

    def missed(self, on):
        """Intervals missed on each day."""
        counted = self.per_day([now and in_time for now, in_time in zip(on, self.in_time, strict=True)])
        return [max(0, self.need[day] - run) for day, run in counted.items()]

    def feasible(self):
        """Whether any schedule keeps every rule and meets every need, by following all of them."""
        states = {(self.load.starts_on, 0, 0, 0, 0)}  # on, intervals locked, run, run in time, starts
        for k, day in enumerate(self.day):
            states = {after for state in states for after in self.moves(k, day, *state)}
            if self.day[k + 1 : k + 2] != [day]:
                states = {
                    (on, locked, 0, 0, 0) for on, locked, _, done, _ in states if done >= self.need[day]
                }
        return bool(states)

    def moves(self, k, day, was_on, locked, run, done, starts):
        for on in (was_on,) if locked else (False, True):
            started = on and not was_on
            if on and (not self.open[k] or run >= self.most):
                continue
            too_long = run + min(self.minimum[1], self.left_today[k]) > self.most
            if started and (starts >= self.cap or not self.may_start[k] or too_long):
                continue
            yield (
                on,
                max(0, locked - 1) if on == was_on else self.minimum[on] - 1,
                run + (on and self.most < math.inf),
                min(self.need[day], done + (on and self.in_time[k])),
                starts + (started and self.cap < math.inf),
            )
