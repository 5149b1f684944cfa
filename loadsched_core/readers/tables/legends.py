"""What the remarks above and below a table say of its columns."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import pairwise

from loadsched_core.readers.cells import vocabulary
from loadsched_core.readers.cells.units import unit_named
from loadsched_core.readers.cells.vocabulary import plain
from loadsched_core.readers.formats.grid import Rows

_EXPLAINED = (
    re.compile(r"(\S+)\s+(.+\)$|.+\[.+\])"),  # P system power [W]
    re.compile(r"([^:=]{1,60}?)\s*(?:[:=]|\. |- )\s*(.+)"),  # P: system power
)
# Slovenia's Moj Elektro never writes its units.
_UNWRITTEN = {
    "Energija A+": "(kWh)",
    "Energija A-": "(kWh)",
    "P+ Prejeta delovna moč": "(kW)",
    "P- Oddana delovna moč": "(kW)",
}


def legend_in(remarks: Rows, names: list[str]) -> dict[str, str]:
    """Column name -> description. The name "" stands for every column."""
    return _UNWRITTEN | _glossary(remarks, names) | _definitions(remarks, names)


def explanation_of(name: str, legend: Mapping[str, str]) -> str:
    """By the whole name, else by its last part or a closing letter: "P" explains "outputs.P" and "AC1 P"."""
    keys = (name, name.rpartition(".")[2], name[-1] if name[-2:-1] == " " else "")
    return next((legend[key] for key in keys if key and legend.get(key)), "")


def _glossary(rows: Rows, names: list[str]) -> dict[str, str]:
    """Lines that begin with a column's name explain it, if most columns have such a line."""
    lines = (" ".join(row).lstrip("# ")[:500].partition(" ") for row in rows)
    found = {name: rest.strip() for name, _, rest in lines if name and name in names}
    return found if len(found) > max(2, sum(map(bool, names)) / 2) else {}


def _definitions(rows: Rows, names: list[str]) -> dict[str, str]:
    """Remarks around the table, such as "P: system power (W)", by the name that they explain."""
    legend: dict[str, str] = {}
    for row, below in zip(rows, [*rows[1:], []], strict=True):
        line = re.sub(r"^[# ]*(\d+\. )?", "", " ".join(row).strip()[:500])
        explained = {found[1]: found[2] for pattern in _EXPLAINED if (found := pattern.match(line))}
        # The line on "GHI no corr" says nothing of "GHI".
        longest = max((name for name in explained if name in names), key=len, default=None)
        legend |= explained if longest is None else {longest: explained[longest]}
        legend |= dict(re.findall(r"(?<!\S)(\w+)(\[\S+\])", line))
        legend |= {name: f"({unit})" for name, unit in re.findall(r"(\w+) in (\S+?)[,.]?(?:\s|$)", line)}
        legend |= {
            name[:-6]: f"({unit})" for name, unit in zip(row, below, strict=False) if name.endswith(" Units")
        }
        for name, unit in [*zip(row, below, strict=False), *pairwise(line.split()[:2])]:
            if unit_named(unit[:30]) and vocabulary.UNIT.fullmatch(plain(name)):
                legend[""] = f"({unit})"
    return legend
