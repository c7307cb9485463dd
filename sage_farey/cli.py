"""The command ``sage-farey``: print the normalized symbol of a classical group."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Iterator, Sequence
from itertools import islice

from . import __version__
from .aliases import SageGroup
from .cosets.groups import coset_action
from .drawing.notation import DEFAULT_MAX_ARCS, arc_names, as_text, integer_text, point_text, title
from .kernel.matrix import Mat2
from .polygons.swept import normalized_polygon
from .reading.groups import parse_group
from .reading.scalars import read_positive
from .settings import set_memory_limit


def _listing(heading: str, lines: Iterator[str], count: int, limit: int) -> Iterator[str]:
    yield f"\n{heading}:" if count else f"\n{heading}: none"
    yield from (f"  {line}" for line in islice(lines, min(count, limit)))
    if count > limit:
        yield f"  ... ({count - limit} more)"


def _describe_generator(matrix: Mat2) -> str:
    a, b, c, d = map(integer_text, matrix)
    trace = abs(matrix.trace())
    kind = "hyperbolic" if trace > 2 else "elliptic" if trace < 2 else "parabolic"
    return f"{kind if matrix.b or matrix.c else 'central':10}  [{a}, {b}; {c}, {d}]"


def report(group: SageGroup, limit: int) -> Iterator[str]:
    """Yield the lines to print, with at most ``limit`` items in each list."""
    polygon = normalized_polygon(coset_action(group))
    genus = polygon.genus()
    yield title(polygon, "Normalized Farey symbol", group)
    yield (
        f"index {polygon.index()} in PSL2(Z), genus {genus}, cusps {len(polygon.cusp_vertices)}, "
        f"nu2 {polygon.nu2}, nu3 {polygon.nu3}\n"
    )
    yield as_text(polygon, limit)
    generators = map(_describe_generator, polygon.generators())
    yield from _listing("Generators", generators, polygon.generator_count(), limit)
    names = list(arc_names(polygon))
    paths = (
        f"{letter}{number} = {{{', '.join(map(point_text, polygon.ends(arc)))}}}, "
        f"the arc [{names[arc].text()}]"
        for number, handle in enumerate(polygon.handles(), 1)
        for letter, arc in zip("ab", handle)
    )
    yield from _listing("Symplectic basis, with ai.bi = 1", paths, 2 * genus, limit)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="sage-farey",
        description="Print a normalized Farey symbol, generators and a symplectic basis.",
    )
    parser.add_argument(
        "group",
        nargs="+",
        help="37, 'Gamma0(37)', 'Gamma1(13)', 'Gamma(7)', 'GammaH(13, [3])' or SL2Z",
    )
    parser.add_argument(
        "--limit",
        type=int,
        default=DEFAULT_MAX_ARCS,
        metavar="N",
        help="show at most N items of each list (default: %(default)s)",
    )
    parser.add_argument(
        "--memory-limit", type=int, metavar="GIB", help="the memory limit (default: 4)"
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        if options.memory_limit is not None:
            set_memory_limit(read_positive(options.memory_limit, "--memory-limit") * 2**30)
        limit = read_positive(options.limit, "--limit")
        for line in report(parse_group(" ".join(options.group)), limit):
            print(line, flush=True)
    except (ValueError, ArithmeticError, MemoryError) as error:
        parser.error(str(error).replace("sage_farey.set_memory_limit(bytes)", "--memory-limit"))
    except BrokenPipeError:
        # The reader has gone, as with `| head`; keep Python from complaining at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
