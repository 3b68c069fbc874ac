"""Many shapes or labels as one artist. Matplotlib spends about a millisecond on each artist, and more on a tick."""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform

from spectrum_planner.report.charts.palette import INK
from spectrum_planner.report.charts.style import MAIN_FONT, inches

_SHAPES_A_PATH = 2_000  # The rasteriser refuses a path with very many.
_SIMPLE = re.compile("[ -~–→…]+")  # The main font has these, and they need no shaping.
_MIDDLE = 0.35  # Of a line of text, above its baseline, in font sizes.


class Label(NamedTuple):
    x: float
    y: float
    text: str
    size: float
    rise: float = 0  # In points, above its place.


class _Labels(Artist):
    zorder = 4

    def __init__(self, labels: Sequence[Label], place: Transform, anchor: float, turn: float) -> None:
        super().__init__()
        self._labels, self._place, self._anchor, self._turn = labels, place, anchor, turn
        self._fonts = {size: FontProperties(size=size) for size in {each.size for each in labels}}

    def draw(self, renderer: RendererBase) -> None:
        pen, point = renderer.new_gc(), np.asarray(renderer.points_to_pixels(1)).item()
        pen.set_foreground(INK)
        pen.set_linewidth(0)
        pen.set_snap(False)
        cos, sin = math.cos(math.radians(self._turn)), math.sin(math.radians(self._turn))
        for each, (x, y) in zip(self._labels, self._place.transform([each[:2] for each in self._labels])):
            back, down = self._anchor * 72 * inches(each.text, each.size), _MIDDLE * each.size
            x, y = x + point * (down * sin - back * cos), y + point * (each.rise - back * sin - down * cos)
            if isinstance(renderer, RendererAgg) and _SIMPLE.fullmatch(each.text):
                place = (
                    Affine2D().scale(each.size * point).rotate_deg(self._turn).translate(round(x), round(y))
                )
                renderer.draw_path(pen, _outline(each.text), place, to_rgba(INK))
            else:
                y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
                renderer.draw_text(pen, x, y, each.text, self._fonts[each.size], self._turn)
        pen.restore()


def _outline(text: str) -> Path:
    """Filling remembered outlines is ten times as quick as having each letter of a bitmap rendered."""
    letters = [_letter(each) for each in text]
    lefts = accumulate((inches(each, 72) for each in text), initial=0.0)
    points = np.concatenate([points + np.array([left, 0]) for (points, _), left in zip(letters, lefts)])
    return Path(points, np.concatenate([codes for _, codes in letters]))


@cache
def _letter(letter: str) -> tuple[np.ndarray, np.ndarray]:
    points, codes = text_to_path.get_text_path(FontProperties(family=MAIN_FONT), letter)
    return np.reshape(points, (-1, 2)) / text_to_path.FONT_SCALE, np.array(codes, dtype=Path.code_type)


def draw_labels(
    axes: Axes, labels: Sequence[Label], place: Transform | None = None, anchor: float = 0.5, turn: float = 0
) -> None:
    """`anchor` is the part of each text that lies before its place, and `turn` its angle in degrees."""
    if labels:
        axes.add_artist(_Labels(labels, place or axes.transData, anchor, turn))


def draw_shapes(axes: Axes, shapes: Sequence[Sequence[tuple[float, float]]], **look: object) -> None:
    """Polygons that look alike, and have equally many corners. They do not change the limits of the axes."""
    for first in range(0, len(shapes), _SHAPES_A_PATH):
        corners = np.array(shapes[first : first + _SHAPES_A_PATH], dtype=float)
        axes.add_artist(PathPatch(Path.make_compound_path_from_polys(corners), **look))
