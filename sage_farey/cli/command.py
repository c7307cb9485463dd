"""The options of the command, and its exit status."""

from __future__ import annotations

import argparse
import io
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain

from cysignals.pysignals import changesignal

from sage_farey import __version__
from sage_farey.curves.curve import ModularCurve
from sage_farey.drawing.notation import DEFAULT_MAX_ARCS
from sage_farey.groups.subgroup import FareySubgroup
from sage_farey.support.reading.lists import read_list
from sage_farey.support.reading.scalars import (
    read_positive,
    read_precision,
    read_prime_power,
    read_size,
)
from sage_farey.support.settings import set_memory_limit

from .batch import run_batch
from .records import BAD_INPUT, as_json, curve_record, message_of
from .results import Request, Results
from .text import curve_lines, result_lines
from .worker import Settings


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sage-farey",
        description="Print a normalized Farey symbol, generators and a symplectic basis, "
        "and on request equations, the Jacobian's factors, point counts and periods.",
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
    parser.add_argument("--model", action="store_true", help="print equations of the curve")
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
        "--safe-integers",
        action="store_true",
        help="in JSON, write integers from 2^53 on as strings, so that no reader rounds them",
    )
    parser.add_argument(
        "--limit",
        type=int,
        default=DEFAULT_MAX_ARCS,
        metavar="N",
        help="show at most N items of each list (default: %(default)s)",
    )
    parser.add_argument(
        "--batch",
        metavar="FILE",
        help="read a name or a JSON record from each line, or with - from the standard input, and "
        "print a JSON line for each",
    )
    parser.add_argument(
        "--jobs", type=int, metavar="N", help="the processes of a batch (default: 1)"
    )
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="for each line of a batch")
    parser.add_argument(
        "--resume", metavar="FILE", help="write a batch to this file, after the records that it has"
    )
    parser.add_argument("--memory-limit", metavar="GIB", help="in GiB, or as in 500M (default: 4)")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    return parser


def _curve(options: argparse.Namespace) -> ModularCurve:
    if bool(options.group or options.generators) == bool(options.permutations):
        raise ValueError("give a group, or a level and --generators, or --permutations")
    if options.permutations:
        return ModularCurve(FareySubgroup.from_permutations(*options.permutations))
    if options.group:
        return ModularCurve(" ".join(options.group), options.generators)
    return ModularCurve(options.generators)


def _request(options: argparse.Namespace) -> Request:
    sizes = None
    if options.points is not None:
        items = read_list(f"[{options.points.strip('[] ')}]", "the sizes of the fields")
        sizes = [read_positive(q, "the size of a field") for q in items]
        for size in sizes:
            read_prime_power(size, "the size of a finite field")
    precision = read_precision(options.precision) if options.riemann_matrix else None
    return Request(options.factors, sizes, precision, options.model)


def _run_one(options: argparse.Namespace) -> None:
    if (options.jobs, options.timeout, options.resume) != (None,) * 3:
        raise ValueError("--jobs, --timeout and --resume need --batch")
    if options.safe_integers and not options.json:
        raise ValueError("--safe-integers needs --json or --batch")
    limit, curve = read_positive(options.limit, "--limit"), _curve(options)
    results = Results(curve, _request(options))
    if options.json:
        lines: Iterable[str] = [as_json(curve_record(curve, results), options.safe_integers)]
    else:
        lines = chain(curve_lines(curve, limit), result_lines(results, limit))
    for line in lines:
        print(line, flush=True)


def _run_batch(options: argparse.Namespace, memory_limit: int | None) -> None:
    if options.group or options.generators or options.permutations:
        raise ValueError("with --batch, the groups come from the file alone")
    if options.timeout is not None and not 0 < options.timeout < 10**9:
        raise ValueError("--timeout must be a positive number of seconds, below 10^9")
    jobs = read_positive(1 if options.jobs is None else options.jobs, "--jobs")
    settings = Settings(_request(options), options.timeout, memory_limit, options.safe_integers)
    run_batch(options.batch, options.resume, jobs, settings)


def _exit_with(number: int, _frame: object) -> None:
    raise SystemExit(128 + number)


@contextmanager
def _ended_by_signals(has_workers: bool) -> Iterator[None]:
    """Undo what Sage does on SIGHUP, which is to exit with status 0, even under ``nohup``."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGHUP, signal.SIGTERM):
                # Python still remembers what the process inherited.
                inherited = signal.getsignal(number)
                ends_workers = has_workers and inherited is signal.SIG_DFL
                handler = _exit_with if ends_workers else inherited or signal.SIG_DFL
                stack.enter_context(changesignal(number, handler))
        yield


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        limit = None
        if options.memory_limit is not None:
            set_memory_limit(limit := read_size(options.memory_limit, "--memory-limit", 2**30))
        with _ended_by_signals(options.batch is not None):
            if options.batch is None:
                _run_one(options)
            else:
                _run_batch(options, limit)
    except BAD_INPUT as error:
        parser.error(message_of(error))
    except BrokenPipeError:
        # The reader has gone, as with `| head`; keep Python from complaining at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0 if options.batch is None else 128 + signal.SIGPIPE
    except OSError as error:
        parser.exit(2, f"{parser.prog}: error: {error}\n")
    except KeyboardInterrupt:
        return 130
    return 0
