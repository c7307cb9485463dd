"""Measure the same cases with another checkout of the package, in a process of its own."""

import json
import os
import subprocess
import sys
from contextlib import redirect_stderr
from pathlib import Path

from cases import MODES, warm_up
from measure import Measurement, run_once


class Release:
    """A checkout whose kernel is built in place."""

    def __init__(self, checkout: Path, mode: str) -> None:
        self._process = subprocess.Popen(
            [sys.executable, __file__, mode],
            env=os.environ | {"PYTHONPATH": str(checkout.resolve())},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        location = Path(self._process.stdout.readline().strip())
        if not location.is_relative_to(checkout.resolve()):
            raise SystemExit(f"no built sage_farey in {checkout}")

    def measure(self, name: str) -> Measurement | None:
        """Return the measurement of a case, or ``None`` if that checkout cannot do it."""
        print(name, file=self._process.stdin, flush=True)
        answer = json.loads(self._process.stdout.readline())
        return answer and Measurement(*answer)


def serve(mode: str) -> None:
    warm_up()
    by_name = {case.name: case for case in MODES[mode]()}
    print(sys.modules["sage_farey"].__file__, flush=True)
    for line in sys.stdin:
        case = by_name[line.strip()]
        try:
            with open(os.devnull, "w") as silence, redirect_stderr(silence):
                measurement = run_once(case.ours, case.our_height)
            print(json.dumps(measurement), flush=True)
        except EOFError:
            print("null", flush=True)


if __name__ == "__main__":
    serve(sys.argv[1])
