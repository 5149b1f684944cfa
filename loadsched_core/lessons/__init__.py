"""Short lessons: a scenario, a change to it, a prediction to make, and what the solver finds."""

from loadsched_core.lessons import limits, timing
from loadsched_core.lessons.lesson import Case, Lesson

LESSONS = {
    lesson.slug: lesson
    for lesson in (
        limits.TRACKING,
        limits.NO_ENERGY_LIMITS,
        limits.STARTING_FULL,
        limits.STARTING_EMPTY,
        timing.TRANSIENTS,
        timing.MINIMUM_TIMES,
        timing.HORIZON,
    )
}

__all__ = ["LESSONS", "Case", "Lesson"]
