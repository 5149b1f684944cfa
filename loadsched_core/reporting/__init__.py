"""Results for people, the same in the dashboard, in reports and on the command line.

`words/` and `charts/` each present a result, `pages/` puts them together, and `studies/` does all three for
studies. Start with `pages/view`. `rendering` fills the `templates/`, and `static/` draws and plays them in
any browser.
"""
