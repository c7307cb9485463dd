"""The grammar of pasted text."""

import math
import random
from fractions import Fraction

import pytest

from sage_farey.support.reading.text import parse
from tests.sage_names import matrix


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("\ufeff [ 1, \u22122 ];\r\n", [1, -2]),
        ("%3 = Vecsmall([2, 1, 3])", [2, 1, 3]),
        ("[1, 2]~", [1, 2]),
        ("[ 1 .. 4 ]", [1, 2, 3, 4]),
        ("[ 12\\\n34, 5 ]", [1234, 5]),
        (
            '[ infinity, +oo, -1/2, 1/0, "odd" ]',
            [math.inf, math.inf, Fraction(-1, 2), math.inf, "odd"],
        ),
        ("( 1, 2)( 3,10)", [(1, 2), (3, 10)]),
        ("Id($)", ()),
        ("{{1,1},{0,1}}", [[1, 1], [0, 1]]),
        ("[]", []),
        ("1" + "0" * 5000, 10**5000),
    ],
    ids=range(11),
)
def test_values(text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    "text",
    [
        "[1,,2]",
        "[1, 2",
        "[1, 2)",
        "1]",
        "1.5",
        "1e3",
        "1-2",
        "2^3",
        "0/0",
        "f(1)",
        "Z(4)",
        "[" * 10**5,
    ],
    ids=lambda text: text[:8],
)
def test_what_is_no_value(text):
    with pytest.raises(ValueError, match=r"out of place|missing|comma|number|prime"):
        parse(text)


@pytest.mark.parametrize("count", [1, 2, 3, 7])
def test_matrices_that_sage_prints_side_by_side(count):
    rows = [[[n + 1, n], [-1, -1]] for n in range(count)]
    upper, lower = zip(*(str(matrix(m)).splitlines() for m in rows))
    parsed = parse(f"[\n{'  '.join(upper)}\n{', '.join(lower)}\n]")
    assert parsed == (rows if count > 1 else rows[0])


def test_random_text_is_read_or_refused():
    chooser, outcomes = random.Random(0), set()
    pieces = [*"[[]](),,; -/$&", "1", "23", "oo", "..", "Mod(", "Z(5)", "\\\\", '"']
    for _ in range(5000):
        try:
            outcomes.add(type(parse("".join(chooser.choices(pieces, k=chooser.randint(1, 7))))))
        except ValueError:
            outcomes.add(ValueError)
    assert {int, list, tuple, ValueError} <= outcomes
