"""The command line."""

import re
import subprocess
import sys

import pytest

from sage_farey import NormalizedFareySymbol
from sage_farey.cli import main

from .sage_names import Gamma0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0", "level must be positive"),
        ("Gamma0(-3)", "level must be positive"),
        ("3 7", "cannot read"),
        ("37.0", "cannot read"),
        ("", "cannot read"),
        ("Gamma2(5)", "cannot read"),
        ("Gamma^0(5)", "cannot read"),
        ("__import__('os').getcwd()", "cannot read"),
        ("GammaH(12, [2])", "units"),
        ("1000000000", "whatever the memory limit"),
        ("100000007", "--memory-limit"),
    ],
)
def test_bad_groups(text, message, capsys):
    with pytest.raises(SystemExit) as stop:
        main([text])
    assert stop.value.code == 2 and message in capsys.readouterr().err


def test_the_whole_command():
    command = [sys.executable, "-m", "sage_farey", "Gamma0(37)"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    symbol = NormalizedFareySymbol(Gamma0(37))
    assert symbol.notation() in output
    assert [output.count(kind) for kind in ("hyperbolic", "parabolic", "elliptic")] == [4, 1, 4]
    for name, (start, end) in zip(("a1", "a2", "b1", "b2"), symbol.symplectic_paths()):
        arc = re.search(rf"{name} = {{{start}, {end}}}, the arc (.*)", output)[1]
        assert f" {start} {arc} {end} " in symbol.notation()


def test_long_output_is_cut_short(capsys):
    assert main(["4001", "--limit", "3"]) == 0
    output = capsys.readouterr().out
    assert len(output.splitlines()) < 20 and "(663 more)" in output
