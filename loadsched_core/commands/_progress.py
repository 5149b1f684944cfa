"""A progress bar for a terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(label: str = "") -> Iterator[Callable[[float], object]]:
    """Takes the share that is done. It shows only on a terminal, once the work has lasted a second."""
    from tqdm import tqdm

    look = "{l_bar}{bar}| {remaining}"
    with tqdm(desc=label, total=1.0, disable=None, leave=False, delay=1, bar_format=look) as bar:
        yield lambda share: bar.update(min(share, 1) - bar.n)
