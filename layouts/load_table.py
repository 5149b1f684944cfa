"""The editable load table."""

from __future__ import annotations

import json
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from layouts import ids
from layouts.controls import attributes, button, by_pointer, message_area, upload
from layouts.load_editor import heading_of, help_on, load_editor, when_empty
from loadsched_core.presets.appliances import APPLIANCES
from loadsched_core.reporting.charts import style

_HELP = by_pointer(
    "Type over a cell, or paste a block from a spreadsheet. Choosing a row shows all its settings.",
    "Tap a cell to change it, and to see all of its load's settings.",
)


def load_table() -> Component:
    empty = by_pointer(
        "No loads to switch. Add one, or click here and paste a table.",
        "No loads to switch. Add one, or import a table.",
    )
    return html.Div(
        [
            html.Div(_grid(), className="load-grid", **attributes(data_colours=" ".join(style.LOAD_COLOURS))),
            html.P(empty, className="no-loads-yet", tabIndex=0),
            html.P(className="error", role="alert"),
            html.P(_HELP, className="help"),
            _row_buttons(),
            _appliances(),
            message_area(ids.LOADS_MESSAGE),
            dcc.Store(id=ids.ADDED_APPLIANCE),
            dcc.Store(id=ids.PASTED_LOADS),
            load_editor(),
        ],
        className="stack load-table",
        **attributes(data_place="loads"),
    )


def _grid() -> Component:
    """assets/form/table.js shows the paper's columns, or else the one that sums a load up."""
    transient = {"valueFormatter": {"function": "transientInBrief(params)"}}
    columns = [
        _column("name", 124, minWidth=108, cellRenderer="LoadName"),
        _column("power_kw", 54),
        _column("on", 104, hide=True, **transient),
        _column("off", 92, hide=True, **transient),
        _column("min_on_s", 66, hide=True),
        _column("min_off_s", 66, hide=True),
        _column("daily_min_s", 310, cellRenderer="LoadInBrief", minWidth=160, tooltipField=None),
    ]
    return AgGrid(
        id=ids.LOADS,
        columnDefs=columns,
        # No rowData: after each edit Dash would hand it to the grid anew, closing the next cell mid-word.
        defaultColDef={
            "editable": True,
            "cellDataType": False,  # a numeric editor would turn 1,5 into 15
            "sortable": False,
            "resizable": False,
            "suppressMovable": True,
            "cellClassRules": {"invalid": "isInvalid(params)", "chosen": "isChosen(params)"},
        },
        dashGridOptions={
            "domLayout": "autoHeight",
            "rowHeight": 30,
            "headerHeight": 28,
            "suppressStartEditOnTab": True,  # an editor opened by Tab selects its text late, losing keys
            "stopEditingWhenCellsLoseFocus": True,
            "suppressScrollOnNewData": True,
            "suppressColumnVirtualisation": True,
            "suppressNoRowsOverlay": True,
            "animateRows": False,
            "enableBrowserTooltips": True,
        },
        style={"height": None},
    )


def _column(key: str, width: int, **settings: Any) -> dict[str, Any]:
    return {
        "field": key,
        "headerName": heading_of(key),
        "headerTooltip": help_on(key),
        "tooltipField": key,
        "cellStyle": {"--when-empty": json.dumps(when_empty(key))},
        "flex": width,
        "minWidth": width - 4,
        **settings,
    }


def _row_buttons() -> Component:
    return html.Div(
        [
            button("Add load", ids.ADD_LOAD, "quiet", **attributes(aria_expanded="false")),
            html.Span(className="spacer"),
            upload(
                ids.IMPORT_LOADS,
                button("Import", look="quiet", title="From CSV or a workbook"),
                ids.LOADS_MESSAGE,
            ),
            button("Export", ids.EXPORT_LOADS, "quiet", title="As CSV"),
        ],
        className="row tight",
    )


def _appliances() -> Component:
    """What Add load offers."""
    typical = (button(name, value=name, title=f"It {each.about}.") for name, each in APPLIANCES.items())
    return html.Div(
        [button("Blank"), *typical],
        className="row choices appliances",
        hidden=True,
        role="group",
        **attributes(aria_label="Kinds of load to add"),
    )
