"""The options of the command, and its exit status."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Iterator, Sequence

from .. import __version__
from ..aliases import SageGroup
from ..curves.curve import ModularCurve
from ..drawing.notation import DEFAULT_MAX_ARCS
from ..groups.subgroup import FareySubgroup
from ..reading.lists import read_list
from ..reading.scalars import read_positive, read_size
from ..settings import set_memory_limit
from .records import as_json
from .results import Results
from .text import result_lines, symbol_lines


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sage-farey",
        description="Print a normalized Farey symbol, generators and a symplectic basis, "
        "and on request the Jacobian's factors, point counts and periods.",
    )
    parser.add_argument(
        "group",
        nargs="*",
        help="37, 'Gamma0(37)', 'Gamma1(13)', 'Gamma(7)', 'GammaH(13, [3])', SL2Z, or a curve "
        "such as 'Xns+(13)'; with --generators, the level, unless they carry it",
    )
    parser.add_argument(
        "--generators",
        metavar="MATRICES",
        help="of a subgroup of GL2(Z/level): '[[1,1,0,1],[3,0,0,1]]'",
    )
    parser.add_argument(
        "--permutations", nargs=2, metavar=("S", "T"), help="in place of a group: '(1,2)' '(2,3)'"
    )
    parser.add_argument("--factors", action="store_true", help="print the factors of the Jacobian")
    parser.add_argument(
        "--points", metavar="Q,...", help="count points over the fields of these sizes"
    )
    parser.add_argument("--riemann-matrix", action="store_true", help="print the Riemann matrix")
    parser.add_argument(
        "--precision", type=int, default=53, metavar="BITS", help="of that matrix (default: 53)"
    )
    parser.add_argument(
        "--json", action="store_true", help="print one JSON object, with nothing left out"
    )
    parser.add_argument(
        "--limit",
        type=int,
        default=DEFAULT_MAX_ARCS,
        metavar="N",
        help="show at most N items of each list (default: %(default)s)",
    )
    parser.add_argument("--memory-limit", metavar="GIB", help="in GiB, or as in 500M (default: 4)")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    return parser


def _subject(options: argparse.Namespace) -> tuple[SageGroup, ModularCurve | None]:
    """Return the group, and the curve if it is known."""
    if bool(options.group or options.generators) == bool(options.permutations):
        raise ValueError("give a group, or a level and --generators, or --permutations")
    if options.permutations:
        if options.factors or options.points is not None:
            raise ValueError("factors and points need a curve: a name, or a level and --generators")
        return FareySubgroup.from_permutations(*options.permutations), None
    group = " ".join(options.group)
    curve = (
        ModularCurve(group, options.generators)
        if options.group
        else ModularCurve(options.generators)
    )
    return curve.group(), curve


def _lines(options: argparse.Namespace) -> Iterator[str]:
    limit, results = read_positive(options.limit, "--limit"), Results()
    group, curve = _subject(options)
    if curve and options.points is not None:
        sizes = read_list(f"[{options.points.strip('[] ')}]", "the sizes of the fields")
        results.add_points(curve, [read_positive(q, "the size of a field") for q in sizes])
    if curve and options.factors:
        results.add_factors(curve)
    if options.riemann_matrix:
        results.add_riemann_matrix(group, options.precision)
    if options.json:
        yield as_json(group, curve, results)
    else:
        yield from symbol_lines(group, limit)
        yield from result_lines(results, limit)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        if options.memory_limit is not None:
            set_memory_limit(read_size(options.memory_limit, "--memory-limit", 2**30))
        for line in _lines(options):
            print(line, flush=True)
    except (TypeError, ValueError, ArithmeticError, MemoryError) as error:
        parser.error(str(error).replace("sage_farey.set_memory_limit(bytes)", "--memory-limit"))
    except BrokenPipeError:
        # The reader has gone, as with `| head`; keep Python from complaining at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
