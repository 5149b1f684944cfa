"""Studies in words, tables and charts, as the dashboard, shared pages, reports and the terminal show them."""
