"""Words and charts put together as HTML. Start with `view`; `frozen` is what a link stores."""
