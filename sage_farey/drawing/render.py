"""Turn a scene into Sage graphics or TikZ."""

from __future__ import annotations

from importlib import import_module

from sage_farey.support._sage import set_show_options
from sage_farey.support.aliases import Graphics, Option
from sage_farey.support.interrupts import uninterrupted
from sage_farey.support.progress import with_progress
from sage_farey.support.reading.scalars import read_real

from .arcs import Arcs
from .labels import laid_out
from .scene import BLACK, Colour, Curve, Label, Mark, Region, Scene, Shape

SIDES = ("xmin", "xmax", "ymin", "ymax")


def _pairs(shape: Shape) -> list[tuple[float, float]]:
    return [(z.real, z.imag) for z in shape.points]


def read_limits(options: dict[str, Option]) -> dict[str, float]:
    """Return the sides of the window that some options give."""
    return {side: read_real(options[side], side) for side in SIDES if options.get(side) is not None}


def _positive(value: object, what: str) -> float:
    if (number := read_real(value, what)) <= 0:
        raise ValueError(f"{what} must be positive, not {number}")
    return number


def _page(scene: Scene, figsize: Option) -> tuple[float, float]:
    """Return the size of the figure; a single number is its longer side."""
    size = scene.upper_right - scene.lower_left
    if isinstance(figsize, list | tuple) and len(figsize) == 2:
        return _positive(figsize[0], "figsize"), _positive(figsize[1], "figsize")
    shape = size.imag / size.real
    width = scene.width if figsize is None else _positive(figsize, "figsize") / max(1, shape)
    return width, min(
        max(20, 3 * scene.width), 0.3 + width * shape
    ) if figsize is None else 0.3 + width * shape


def graphics(scene: Scene, show_options: dict[str, Option]) -> Graphics:
    """Return a scene as a ``Graphics`` object."""
    # Plotting is slow to import, and most sessions never need it. Half an import would stay broken.
    for name in ("sage.plot.all", "matplotlib.colors", f"{__package__}.deferred"):
        uninterrupted(import_module, name)
    from sage.plot import all as plot

    from .deferred import Line, Polygon, Text

    picture = plot.Graphics()
    if unknown := sorted(set(show_options) - set(plot.Graphics.SHOW_OPTIONS) - set(SIDES)):
        raise TypeError(f"there is no drawing option {unknown[0]!r}")
    scene.crop(read_limits(show_options))
    scene.fontsize = _positive(show_options.get("fontsize", scene.fontsize), "fontsize")
    figsize = _page(scene, show_options.get("figsize"))
    wishes, is_first = scene, True
    scene = laid_out(scene, *figsize)
    lines = [shape for shape in scene.shapes if not isinstance(shape, Label)]
    if not scene.has_texts:
        scene.shapes = list(lines)
    elif len(scene.shapes) == len(lines):
        # There may be room after a zoom.
        scene.add(
            *[Label([scene.lower_left], [], r"\,")] * (len(wishes.shapes) > len(scene.shapes))
        )
    for shape in with_progress(scene.shapes, "shapes drawn", len(scene.shapes)):
        points, zorder = _pairs(shape), scene.zorder
        if isinstance(shape, Region):
            part = plot.polygon2d(
                points,
                color=shape.colour,
                alpha=shape.alpha,
                thickness=0,
                zorder=zorder - shape.is_behind / 2,
            )
            part = [Polygon(part[0], shape.points)] if isinstance(shape.points, Arcs) else part
        elif isinstance(shape, Curve):
            style = {"thickness": shape.thickness, "linestyle": shape.linestyle}
            part = plot.line2d(points, color=shape.colour, zorder=zorder, **style)
            has_labels = is_first and not scene.has_texts
            part = [Line(part[0], shape.points, wishes if has_labels else None)]
            is_first &= not has_labels
        elif isinstance(shape, Mark):
            style = {"markeredgecolor": shape.colour, "size": 32 * shape.size**2}
            colour = "white" if shape.order == 2 else shape.colour
            colour = "black" if colour == BLACK else colour
            part = plot.point2d(points, color=colour, zorder=zorder + 1, **style)
        else:
            formula = f"${shape.latex}$"
            part = plot.text(
                formula,
                points[0],
                color=shape.colour,
                fontsize=shape.size * scene.fontsize,
                zorder=zorder + 2,
            )
            part, is_first = [Text(part[0], wishes if is_first else None)], False
        picture.add_primitive(part[0])
    low, high = scene.lower_left, scene.upper_right
    # Labels may hang below the axis, so that a zoom has no blank strip there.
    bottom = low.imag if "ymin" in scene.fixed else max(low.imag, scene.bottom)
    picture.set_axes_range(low.real, high.real, bottom, high.imag)
    # Without padding, all that runs out of the window is cut off along one line.
    set_show_options(picture, {"axes": False, "axes_pad": 0, **show_options, "figsize": figsize})
    picture.set_aspect_ratio(1)
    return picture


def _tikz_colour(colour: Colour) -> str:
    red, green, blue = (round(255 * part) for part in colour)
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def tikz(scene: Scene) -> str:
    """Return a scene, whose colours must be triples, as a ``tikzpicture``."""
    size = scene.upper_right - scene.lower_left
    centimetres = 13 / max(size.real, size.imag)
    scene = laid_out(scene, 13 / 2.54, 13 / 2.54)

    def place(z: complex) -> str:
        z = (z - scene.lower_left) * centimetres
        return f"({z.real:.3f},{z.imag:.3f})"

    lines = [r"\begin{tikzpicture}[line join=round]"]
    lines.append(rf"\clip (0,0) rectangle {place(scene.upper_right)};")
    for shape in with_progress(scene.shapes, "shapes drawn", len(scene.shapes)):
        places = list(map(place, shape.points))
        path = " --\n  ".join(" -- ".join(places[i : i + 6]) for i in range(0, len(places), 6))
        if isinstance(shape, Region):
            lines.append(rf"\fill[fill={_tikz_colour(shape.colour)}] {path} -- cycle;")
        elif isinstance(shape, Curve):
            width = f"line width={0.6 * shape.thickness:.2f}pt"
            lines.append(rf"\draw[draw={_tikz_colour(shape.colour)}, {width}] {path};")
        elif isinstance(shape, Mark):
            lines.append(
                rf"\draw[fill={'white' if shape.order == 2 else 'black'}] {path} circle (2pt);"
            )
        elif isinstance(shape, Label):
            style = (
                rf"text={_tikz_colour(shape.colour)}, scale={shape.size * scene.fontsize / 12:.2f}"
            )
            lines.append(rf"\node[{style}] at {path} {{${shape.latex}$}};")
    return "\n".join([*lines, r"\end{tikzpicture}"])
