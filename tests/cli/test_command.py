"""The command line."""

import json
import os
import pty
import re
import shlex
import subprocess
import sys
from contextlib import suppress

import pytest

from sage_farey import ModularCurve, NormalizedFareySymbol, __version__, belyi_map
from sage_farey.cli import main
from sage_farey.cli.options import EXAMPLES
from sage_farey.cli.records import as_json
from sage_farey.support import progress
from tests.sage_names import Gamma0, pari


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
        ("13.91.3.a.1", "ModularCurve(13, [[a,b,c,d], ...])"),
        ("40.96.2-40.b.1.3", "sage-farey 40 --generators"),
        ("https://beta.lmfdb.org/ModularCurve/Q/8.24.0.12/", '{"level": 8, "gens"'),
        ("8A2", "is a label of the LMFDB"),
        ("37.2.a.a", "Jacobian of X0(37)"),
        ("11a1", "Jacobian of X0(11)"),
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


def test_curves(capsys):
    assert (
        main(
            ["Xns+(13)", "--factors", "--points", "2,3,4", "--riemann-matrix", "--precision", "20"]
        )
        == 0
    )
    output, curve = capsys.readouterr().out, ModularCurve("Xns+(13)")
    assert "dimension 3, multiplicity 1, traces [-2, -2, -4, -3, -8," in output
    assert f"F_4: {curve.count_points(4)}" in output
    assert ", ".join(map(str, curve.homology().riemann_matrix(20)[2])) in output


def test_json_is_whole(capsys):
    options = ["--json", "--limit", "1", "--factors", "--points", "[2, 9]", "--riemann-matrix"]
    assert main(["11", "--generators", "[[1,1,0,1],[2,0,0,1],[1,0,0,2]]", *options]) == 0
    record = json.loads(capsys.readouterr().out)
    symbol = NormalizedFareySymbol.from_data(
        record["vertices"], record["involution"], record["orders"]
    )
    assert symbol == NormalizedFareySymbol(Gamma0(11)) and record["level"] == 11
    assert record["points"] == {"2": 5, "9": 15} and record["factors"][0]["traces"]["13"] == 4
    tau = symbol.homology().riemann_matrix()[0, 0]
    assert tau.parent()(*record["riemann_matrix"][0][0]) == tau
    assert main(["2003", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["generators"] == list(map(list, NormalizedFareySymbol(Gamma0(2003)).generators()))


def test_a_bad_prime_stops_nothing(capsys):
    assert main(["X0+(67)", "--points", "67,3", "--factors"]) == 0
    assert "F_67: bad prime\n  F_3: 7" in capsys.readouterr().out
    assert main(["11", "--points", "121,2", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["points"] == {"121": None, "2": 5}


def test_permutation_groups(capsys):
    assert main(["--permutations", "(2,4)(3,7)(5,8)(6,9)", "[7,1,4,9,2,8,6,3,5]", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["index"], record["genus"], record["level"]) == (9, 1, None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give a group"),
        (["11", "--permutations", "()", "()"], "give a group"),
        (["--permutations", "()", "()", "--factors"], "need a curve"),
        (["--permutations", "(12)", "(23)"], "separators"),
        (["11", "--points", "6"], "power of a prime"),
        (["11", "--points", "two"], "integer"),
        (["11", "--jobs", "2"], "need --batch"),
        (["11", "--batch", "-"], "file alone"),
        (["--batch", "-", "--jobs", "0"], "positive"),
        (["--batch", "-", "--timeout", "nan"], "positive"),
        (["--batch", "-", "--points", "6"], "power of a prime"),
        (["--batch", "no such file"], "No such file"),
        (["X0(11)", "--generators", "[]"], "the level"),
        (["11", "--generators", "[[1,2,3]]"], "2 by 2"),
        (["11", "--riemann-matrix", "--precision", "0"], "precision"),
    ],
)
def test_bad_options(arguments, message, capsys):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == 2 and message in capsys.readouterr().err


def test_every_digit_of_the_json_is_right(capsys):
    assert main(["23", "--json", "--riemann-matrix", "--precision", "20"]) == 0
    record, tau = json.loads(capsys.readouterr().out), ModularCurve(23).homology().riemann_matrix()
    printed = [text for row in record["riemann_matrix"] for z in row for text in z]
    assert record["precision"] == 20 and "0.38888854" in printed
    for text, part in zip(printed, (x for z in tau.list() for x in z), strict=True):
        assert abs(float(text) - part) <= 0.501 * 10.0 ** -len(text.partition(".")[2])


def test_generators_that_carry_their_level(capsys, small_memory):
    text = "sub<GL(2,Integers(11)) | [1,1,0,1], [2,0,0,1], [1,0,0,2]>"
    for arguments in ([text], ["--generators", text], ["11", "--generators", text]):
        assert main([*arguments, "--points", "2", "--memory-limit", "500M"]) == 0
        assert "F_2: 5" in capsys.readouterr().out


def test_models(capsys):
    assert main(["X0+(67)", "--model"]) == 0
    output = capsys.readouterr().out
    assert "Model (hyperelliptic) in x, y, z of weights 1, 3, 1:" in output
    assert main(["2", "--model", "--json"]) == 0
    model = json.loads(capsys.readouterr().out)["model"]
    assert model["kind"] == "line" and model["j"] == str(ModularCurve(2).j_map())
    assert main(["43", "--model", "--json"]) == 0
    model = json.loads(capsys.readouterr().out)["model"]
    assert model["equations"] == [str(ModularCurve(43).model().defining_polynomial())]


def test_belyi_maps(capsys):
    assert (
        main(["--permutations", "(2,3)(4,8)(5,6)", "(1,2,3,4,5,6,7,8)", "--model", "--json"]) == 0
    )
    model = json.loads(capsys.readouterr().out)["model"]
    assert (
        model["field"]
        and abs(pari(model["field"])(complex(*map(float, model["embedding"])))) < 1e-9
    )


def test_integers_that_other_tools_would_round(capsys):
    def integers(*options):
        assert main(["154", "--json", "--points", str(3**40), *options]) == 0
        # So JavaScript reads them.
        record = json.loads(capsys.readouterr().out, parse_int=lambda text: int(float(text)))
        return [x for m in record["generators"] for x in m] + list(record["points"].values())

    exact = [int(x) for m in NormalizedFareySymbol(Gamma0(154)).generators() for x in m]
    exact.append(int(ModularCurve(154).count_points(3**40)))
    assert integers() != exact
    assert integers("--safe-integers") == [str(x) if abs(x) >= 2**53 else x for x in exact]
    edge = {"label": (2**53 - 1, -(2**53), True)}
    assert as_json(edge, True) == '{"label": [9007199254740991, "-9007199254740992", true]}'
    with pytest.raises(SystemExit):
        main(["154", "--safe-integers"])
    assert "needs --json" in capsys.readouterr().err


def output_of(capsys, *arguments):
    assert main(arguments) == 0
    return capsys.readouterr().out


def test_the_examples_of_the_help_run(capsys, tmp_path, monkeypatch):
    with pytest.raises(SystemExit):
        main(["--help"])
    assert EXAMPLES in capsys.readouterr().out
    monkeypatch.chdir(tmp_path)
    (tmp_path / "curves.txt").write_text("11")
    commands = re.findall(r"sage-farey (.*)", EXAMPLES)
    outputs = [output_of(capsys, *shlex.split(command)) for command in commands]
    assert len(outputs) > 4 and all(text and "error" not in text for text in outputs)


@pytest.mark.parametrize("option", ["--v", "--ve", "--ver", "--vers"])
def test_abbreviations_keep_their_meaning(option, capsys):
    with pytest.raises(SystemExit):
        main([option])
    assert capsys.readouterr().out == f"sage-farey {__version__}\n"


def test_only_what_was_asked_for(capsys):
    assert output_of(capsys, "11", "--points", "2", "--only") == "Points:\n  F_2: 5\n"
    assert output_of(capsys, "11", "--points", "2", "--only", "--json") == '{"points": {"2": 5}}\n'
    with pytest.raises(SystemExit):
        main(["11", "--only"])
    assert "needs something to print" in capsys.readouterr().err


def test_a_dessin(capsys):
    triple = "(1,2,3)(4,5)", "(3,4)(5,6)", "(1,3,5,6,4,2)"
    record = json.loads(output_of(capsys, "--dessin", *triple, "--model", "--json"))
    assert record["passport"] == [[3, 2, 1], [2, 2, 1, 1], [6]] and record["index"] == 36
    assert record["model"]["belyi_map"] == str(belyi_map(*triple).fraction())
    assert (record["model"]["j"], record["model"]["field"]) == (None, "v^3 - 2")
    text = output_of(capsys, "--dessin", "(1,2,3)", "(1,2,3)", "--model")
    assert "passport [[3], [3], [3]]" in text and "Belyi map = (-1/2*y + 1/2*z)/z" in text
    text = output_of(capsys, "--dessin", "(1,2,3,4,5)", "(1,2,3,4,5)", "--model")
    assert "Model (hyperelliptic) in x, y, z of weights 1, 3, 1" in text
    assert "belyi_map" not in output_of(capsys, "2", "--model", "--json")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["(1,2)"], "two or three permutations"),
        (["(1,2)", "(3,4)"], "not transitive"),
        (["(1,2)", "(2,3)", "(1,3)"], "is not 1"),
        (["(1,2)", "(1,2)", "--factors"], "need a curve"),
    ],
)
def test_bad_dessins(arguments, words, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--dessin", *arguments])
    assert stop.value.code == 2 and words in capsys.readouterr().err


def test_progress_goes_to_the_standard_error_if_asked(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_REPORTS", 0)
    assert main(["37"]) == 0
    quiet = capsys.readouterr()
    assert main(["37", "--verbose"]) == 0
    verbose = capsys.readouterr()
    assert quiet.err == "" and quiet.out == verbose.out and "factors evaluated" in verbose.err


# It takes its standard error as its terminal, and reports at once.
ON_A_TERMINAL = """
import fcntl, sys, termios
from sage_farey.cli import main
from sage_farey.support import progress
fcntl.ioctl(2, termios.TIOCSCTTY)
progress._SECONDS_BETWEEN_REPORTS = 0
sys.exit(main(["37"]))
"""


def test_a_terminal_shows_one_line_of_progress_and_is_left_clean():
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-c", ON_A_TERMINAL],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        start_new_session=True,
    )
    os.close(terminal)
    shown = b""
    # On Linux, the end of a terminal's output is an error.
    with open(screen, "rb", buffering=0) as reader, suppress(OSError):
        while more := reader.read(2**12):
            shown += more
    assert b"\033" not in process.communicate()[0] and process.returncode == 0
    assert b"\r\033[Kfactors evaluated" in shown and shown.endswith(b"\r\033[K")
    assert b"\n" not in shown
