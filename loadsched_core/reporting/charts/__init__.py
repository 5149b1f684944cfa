"""Plotly figures as plain dicts. Start with `run`, which draws a result; `style` is the look of all."""
