"""Telling a thread from a ledge: a narrow ring of teeth that wind round it, or are many."""

from __future__ import annotations

import numpy as np

from asmdsl.cad.solids import Floats

_FEWEST_LINES = 16
_MANY_TEETH = 4  # so many are a thread even if it is drawn as plain grooves
# The deepest thread. Coarse facets show as further teeth, and make the pitch seem finer.
_IN_PITCHES, _IN_RADII = 2, 0.42
_STARTS = (1, -1, 2, -2, 3, -3, 4, -4)
_LEAST_WINDING = 0.35


def thread_ring(teeth: Floats, spacing: float) -> tuple[float, float, float, float] | None:
    """The centre and the two radii, from the rows that `scan` gives of lines `spacing` apart."""
    if len(teeth) < _FEWEST_LINES:
        return None
    places, count, first, last = teeth[:, :2], *teeth[:, 2:].T
    pitch, middle = np.median((last - first) / (count - 1)), places.mean(axis=0)
    places = places - middle
    terms = np.column_stack([2 * places, np.ones(len(places))])
    centre = np.linalg.lstsq(terms, (places**2).sum(axis=1), rcond=None)[0][
        :2
    ]  # of the best circle
    x, y = (places - centre).T
    radii, angles = np.hypot(x, y), np.arctan2(y, x)
    inner, outer = np.percentile(radii, [2, 98])
    is_round = abs(np.exp(1j * angles).mean()) < 0.7
    if not (
        is_round and pitch < outer and outer - inner < min(_IN_PITCHES * pitch, _IN_RADII * outer)
    ):
        return None
    phases = 2 * np.pi * (first - np.median(first)) / pitch
    winding = max(abs(np.exp(1j * (phases - starts * angles)).mean()) for starts in _STARTS)
    if winding < _LEAST_WINDING and np.median(count) < _MANY_TEETH:
        return None
    margin = spacing + pitch / 8
    u, v = middle + centre
    return u, v, inner - margin, outer + margin
