"""Time sage_farey beside PARI and Sage, and print ratios, heights and peak memory."""

import argparse
import re
from collections import defaultdict
from functools import partial
from pathlib import Path

from cases import MODES, Case, warm_up
from measure import Measurement, in_turns, run_once

COLUMNS = "{:42} {:>8} {:>5}  {:16} {:>8} {:>5} {:>7}  {}"


def row(case: Case, ours: Measurement, peer: Measurement | None) -> str:
    cells = [
        case.name,
        f"{ours.seconds:.3g}",
        f"{ours.megabytes:.0f}",
        case.peer_name,
        "",
        "",
        "",
        "",
    ]
    if peer:
        cells[4:7] = (
            f"{peer.seconds:.3g}",
            f"{peer.megabytes:.0f}",
            f"{peer.seconds / ours.seconds:.1f}",
        )
    if peer and peer.height and ours.height:
        cells[7] = f"{ours.height} / {peer.height} = {ours.height / peer.height:.3f}"
    return COLUMNS.format(*cells).rstrip()


def plot_growth(series: dict[str, list[tuple[int, float]]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for label, points in series.items():
        axes.loglog(*zip(*sorted(points)), marker="o", label=label)
    axes.set(xlabel="index of Gamma0(N), N prime", ylabel="seconds")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=100)


def main() -> None:
    from sage.arith.misc import is_prime

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "mode",
        nargs="?",
        choices=list(MODES),
        default="quick",
        help="quick: two minutes; full: an hour; periods, records: the largest periods and Belyi "
        "maps; dessins: those of higher genus; growth: large levels, weights and lengths; paper: "
        "Gamma0(40000)",
    )
    parser.add_argument(
        "--only", default="", metavar="PATTERN", help="run the rows whose name matches this"
    )
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="also draw the growth of the times"
    )
    parser.add_argument("--runs", type=int, default=5, help="of each short piece of work")
    options = parser.parse_args()
    warm_up()
    print(COLUMNS.format("work", "seconds", "MiB", "peer", "seconds", "MiB", "ratio", "heights"))
    series = defaultdict(list)
    for case in MODES[options.mode]():
        if not re.search(options.only, case.name):
            continue
        sides = [partial(run_once, case.ours, case.our_height), lambda: None]
        if case.peer:
            sides[1] = partial(run_once, case.peer, case.peer_height)
        ours, peer = in_turns(sides, options.runs)
        print(row(case, ours, peer), flush=True)
        work, _, level = case.name.rstrip(")").partition(" Gamma0(")
        if work in ("normalize", "unimodular", "plan, one vertex") and is_prime(int(level)):
            series[work].append((int(level) + 1, ours.seconds))
            if peer:
                series[f"PARI {case.peer_name}"].append((int(level) + 1, peer.seconds))
    if options.plot:
        plot_growth(series, options.plot)


if __name__ == "__main__":
    main()
