"""Labels that choose their places when the picture is drawn, so that it can be zoomed or shrunk.

Importing this starts Sage's plotting and matplotlib.
"""

from __future__ import annotations

from dataclasses import replace

from matplotlib import text
from matplotlib.artist import Artist
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox
from sage.plot import text as sage_text

from sage_farey.support.aliases import Option, Reduction

from .labels import placed
from .scene import Label, Scene


class LabelArtist(Artist):
    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self._scene, self._texts = scene, dict[tuple[float, ...], list[text.Text]]()
        self.set(zorder=scene.zorder + 2, clip_on=False)

    def _text(self, label: Label) -> text.Text:
        (z,), size = label.points, label.size * self._scene.fontsize
        found = text.Text(
            z.real, z.imag, f"${label.latex}$", color=label.colour, ha="center", va="center"
        )
        found.set(fontsize=size, figure=self.figure, transform=self.get_transform())
        found.set_path_effects([withStroke(linewidth=size / 5, foreground="white", alpha=0.8)])
        return found

    def texts(self) -> list[text.Text]:
        """Return the placed labels, for the present window and size of the axes."""
        axes: Option = self.axes
        (left, low), (right, high) = axes.viewLim.min, axes.viewLim.max
        point = (right - left) / max(1, axes.bbox.width * 72 / axes.figure.dpi)
        if (key := (left, low, right, high, point)) not in self._texts:
            window = replace(self._scene, lower_left=left + 1j * low, upper_right=right + 1j * high)
            self._texts = {key: list(map(self._text, placed(window, point)[1]))}
        return self._texts[key]

    def get_window_extent(self, renderer: Option = None) -> Bbox:
        boxes = [label.get_window_extent(renderer) for label in self.texts()]
        return Bbox.union(boxes) if boxes else super().get_window_extent(renderer)

    def draw(self, renderer: Option) -> None:
        for label in self.texts():
            label.draw(renderer)


class Text(sage_text.Text):
    """A label at its first place, where a pickle keeps it. The first one draws them all."""

    def __init__(self, plain: sage_text.Text, scene: Scene | None) -> None:
        super().__init__(plain.string, (plain.x, plain.y), plain.options())
        self._scene = scene

    def __reduce__(self) -> Reduction:
        return sage_text.Text, (self.string, (self.x, self.y), self.options())

    def _render_on_subplot(self, subplot: Option) -> None:
        # Sage documents this as the method that each primitive defines.
        if self._scene:
            subplot.add_artist(LabelArtist(self._scene))
