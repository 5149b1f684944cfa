"""A scenario while it is being edited: everything as typed, valid or not.

A draft is plain JSON. `fields` maps a form key to its text, `loads` is a row of texts a load, and `series`
maps each of `SLOTS` to a series, or to whatever the caller stores in its place. `idle` names the series that
an opened file holds without using them, which are saved again.
"""

from loadsched_core.drafts.conversion import Draft, draft_of, needs_longer_horizon, scenario_of
from loadsched_core.drafts.fields import FIELDS, SLOTS, FormField, typed_unit, typed_value
from loadsched_core.drafts.marks import marks_of, names_of
from loadsched_core.drafts.prices import readable_price
from loadsched_core.drafts.rows import LOAD_FIELDS, readable_loads, with_block

__all__ = [
    "FIELDS",
    "LOAD_FIELDS",
    "SLOTS",
    "Draft",
    "FormField",
    "draft_of",
    "marks_of",
    "names_of",
    "needs_longer_horizon",
    "readable_loads",
    "readable_price",
    "scenario_of",
    "typed_unit",
    "typed_value",
    "with_block",
]
