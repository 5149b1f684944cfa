"""The parts of sunlight, and their sum where no column holds it."""

from __future__ import annotations

from dataclasses import replace

from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.units import is_solar
from loadsched_core.readers.cells.vocabulary import any_of
from loadsched_core.readers.columns.candidates import Candidate, summed

UNWANTED = any_of(
    "etrn? toa lw ir source uncert flag qc min max std accumulated dew cell module panel soil wet "
    "apparent gust",
    "extraterr terrestrial reflect upwell infrared long_wave illum clear clrsky no_corr direction dewpoint",
)
DIFFUSE = any_of("dhi dif gd_[hi] g_dh diff", "dif+us")
BEAM = any_of("dni bni bhi gb_[ni] g_bn", "direct direkt beam")
_REFLECTED = any_of("gr_i ground", "reflect")
_NORMAL = any_of("dni bni gb_n g_bn", "normal")
_WHOLE_SKIES = (["beam", "sky"], ["beam", "ground", "sky"])


def faces_the_sun(beam: str) -> bool:
    """Whether a beam, by its name, is on a plane that follows the sun, and not on the ground."""
    return bool(_NORMAL.search(beam)) or ("beam" in beam and "horizontal" not in beam and "bhi" not in beam)


def global_from_parts(candidates: list[Candidate]) -> Candidate | None:
    """Beam, diffuse and reflected light on one plane, added up."""
    light = [each for each in candidates if each.score > -10 and _is_sunlight(each)]
    if any(not (words.COMPONENT.search(each.text) or UNWANTED.search(each.text)) for each in light):
        return None
    tilted = [each for each in light if words.IN_PLANE.search(each.text) and not _NORMAL.search(each.text)]
    parts = tilted or [each for each in light if not (UNWANTED.search(each.text) or faces_the_sun(each.text))]
    if (
        sorted(_part(each.text) for each in parts) not in _WHOLE_SKIES
        or len({each.unit for each in parts}) > 1
    ):
        return None
    return replace(summed(parts), text="global irradiance" + " in plane" * bool(tilted))


def _is_sunlight(candidate: Candidate) -> bool:
    return is_solar(candidate.unit) or (not candidate.unit and bool(words.IRRADIANCE.search(candidate.text)))


def _part(text: str) -> str:
    names = (("ground", _REFLECTED), ("sky", DIFFUSE), ("beam", BEAM))
    return next((name for name, pattern in names if pattern.search(text)), "")
