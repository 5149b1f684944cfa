"""Where each name of the public API comes from. `as` tells type checkers that it is exported."""

from loadsched_core.errors import InputError as InputError
from loadsched_core.presets import preset as preset
from loadsched_core.readers.scripted import read_power as read_power
from loadsched_core.readers.scripted import read_prices as read_prices
from loadsched_core.result import Result as Result
from loadsched_core.scenario import Scenario as Scenario
from loadsched_core.simulation import simulate as simulate
from loadsched_core.studies import Comparison as Comparison
from loadsched_core.studies import Sizing as Sizing
from loadsched_core.studies import Split as Split
from loadsched_core.studies import Spread as Spread
from loadsched_core.studies import Sweep as Sweep
from loadsched_core.studies import best_split as best_split
from loadsched_core.studies import compare as compare
from loadsched_core.studies import compare_controllers as compare_controllers
from loadsched_core.studies import forecast_spread as forecast_spread
from loadsched_core.studies import size_battery as size_battery
from loadsched_core.studies import sweep as sweep
