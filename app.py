"""The dashboard. `server` is its WSGI application: `gunicorn app:server`."""

from callbacks import copies, editing, explore, kept_runs, learn, loads, prices, series, share, shell, studies
from callbacks.jobs import show_failure
from callbacks.shapes import value_shapes
from layouts.shell import shell_layout
from loadsched_core.presets import preset
from server.drafts import draft_of
from server.link_routes import link_routes
from server.live import OPENING, live_routes
from server.parsing import offer_parsing
from server.reasoning import offer_reasoning
from server.run_routes import run_routes
from server.study_routes import study_routes
from server.web import create_dash

# What the first screen would otherwise ask for one after another, each once the one before has run.
_FIRST_SCREEN = (
    "opening",
    "_dash-layout",
    "_dash-dependencies",
    "_dash-component-suites/dash_ag_grid/async-community.js",
)

app = create_dash(on_error=show_failure, preloaded=_FIRST_SCREEN, shapes=value_shapes())
app.layout = shell_layout(opening=draft_of(preset(OPENING)))
for wiring in (shell, editing, loads, prices, series, explore, studies, kept_runs, learn, share, copies):
    wiring.register()
offer_parsing()
offer_reasoning()

server = app.server
server.register_blueprint(live_routes())
server.register_blueprint(run_routes("runs"))
server.register_blueprint(study_routes())
server.register_blueprint(link_routes())
