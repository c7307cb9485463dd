"""Pictures, notation, LaTeX and TikZ."""

import shutil
import subprocess
from collections import Counter

import pytest

from sage_farey import ExtendedFareySymbol, NormalizedFareySymbol

from ..sage_names import SL2Z, Gamma, Gamma0, latex
from ..samples import all_even_subgroups, name_of, random_group

GROUPS = [SL2Z, Gamma0(11), Gamma0(37), Gamma(4), all_even_subgroups(4)[0], random_group(1)]


def primitives(picture, kind):
    return [part for part in picture if type(part).__name__ == kind]


@pytest.mark.parametrize("group", GROUPS, ids=name_of)
@pytest.mark.parametrize("kind", [ExtendedFareySymbol, NormalizedFareySymbol])
def test_pictures_mark_the_elliptic_points(kind, group):
    symbol = kind(group)
    pictures = [
        symbol.fundamental_domain(model=model) for model in ("half-plane", "disc", "schematic")
    ]
    for picture in (*pictures, symbol.plot_involution()):
        assert type(picture).__name__ == "Graphics" and picture.aspect_ratio() == 1
        fills = Counter(mark.options()["rgbcolor"] for mark in primitives(picture, "Point"))
        assert fills == +Counter(white=group.nu2(), black=group.nu3())


def test_sides_are_geodesics_and_partners_share_a_colour():
    symbol = ExtendedFareySymbol(Gamma0(22))
    sides = primitives(symbol.fundamental_domain(tesselation=None), "Line")[1:]
    colours = [side.options()["rgbcolor"] for side in sides]
    assert colours == [colours[arc] for arc in symbol.involution()]
    assert len(set(colours)) == symbol.narcs() // 2
    fractions = list(map(float, symbol.fractions()))
    for side, left, right in zip(sides[1:], fractions, fractions[1:]):
        for x, y in side:
            assert y >= 0 and (x - left) * (right - x) == pytest.approx(y * y, abs=1e-12)


def test_the_options_of_sage():
    symbol = ExtendedFareySymbol(Gamma0(11))
    picture = symbol.fundamental_domain(
        alpha=0.5,
        fill=True,
        thickness=2,
        color="red",
        color_even="blue",
        zorder=5,
        linestyle="dashed",
        show_pairing=False,
        tesselation="Dedekind",
        ymax=2,
        figsize=3,
    )
    regions = Counter(part.options()["rgbcolor"] for part in primitives(picture, "Polygon"))
    assert regions == {"red": 1, "blue": 12} and picture.ymax() == 2
    assert not primitives(symbol.fundamental_domain(fill=False), "Polygon")
    assert not primitives(symbol.fundamental_domain(labels=False), "Text")
    with pytest.raises(ValueError, match="model must be"):
        symbol.fundamental_domain(model="sphere")
    with pytest.raises(TypeError, match="colour"):
        symbol.fundamental_domain(colour="red")


def test_the_example_in_the_manual_of_sage(tmp_path):
    symbol = ExtendedFareySymbol(Gamma0(23))
    picture = symbol.fundamental_domain(tesselation="coset", linestyle=":", thickness="2", ymax="1")
    picture.save(str(tmp_path / "domain.png"))
    expected = symbol.fundamental_domain(tesselation="coset", linestyle=":", thickness=2, ymax=1)
    assert [part.options() for part in picture] == [part.options() for part in expected]
    with pytest.raises(TypeError, match="thickness must be a real number"):
        symbol.fundamental_domain(thickness="thick")


def test_stages_show_one_cut_for_each_step():
    symbol = ExtendedFareySymbol(Gamma0(37))
    lines = primitives(symbol.plot_siegel_stages(), "Line")
    cuts = [line for line in lines if line.options()["linestyle"] == "dashed"]
    assert len(cuts) == len(list(symbol.siegel_stages())) - 1 > 0


def test_pictures_render(tmp_path):
    symbol, huge = ExtendedFareySymbol(Gamma0(13)), NormalizedFareySymbol(Gamma0(9001))
    assert huge.height() > 1100
    pictures = [
        symbol.fundamental_domain(model=model) for model in ("half-plane", "disc", "schematic")
    ]
    pictures += [symbol.plot_involution(), ExtendedFareySymbol(Gamma0(6)).plot_siegel_stages()]
    for i, picture in enumerate([*pictures, huge.fundamental_domain()]):
        picture.save(str(tmp_path / f"{i}.png"))
        assert (tmp_path / f"{i}.png").read_bytes().startswith(b"\x89PNG")


def test_large_symbols_are_abbreviated():
    symbol = NormalizedFareySymbol(Gamma0(10007))
    assert len(repr(symbol)) < 100 and len(latex(symbol)) < 2000
    assert "(3298 more arcs)" in symbol.notation() and "digits" in symbol.notation(1000)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_and_tikz_compile(tmp_path):
    parts = [f"${latex(NormalizedFareySymbol(Gamma0(4001)))}$"]
    for group in (SL2Z, Gamma0(37), GROUPS[4]):
        symbol = NormalizedFareySymbol(group)
        parts.append(f"${latex(symbol)}$")
        parts += [symbol.tikz(name) for name in ("half-plane", "disc", "schematic", "involution")]
    body = "\n\n".join(map(str, parts))
    source = (
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "test.tex").write_text(source)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "test.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-2000:]
