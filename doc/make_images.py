"""Draw the pictures of the manual. The plot of growth comes from the benchmarks."""

from pathlib import Path

from sage_farey import ExtendedFareySymbol, FareySubgroup, ModularCurve, belyi_map

# isort: split
from sage.libs.pari import pari
from sage.modular.arithgroup.all import Gamma0
from sage.plot.plot import graphics_array

symbol = ExtendedFareySymbol(Gamma0(37))
worked_example = ExtendedFareySymbol.from_pari(pari(22).mspolygon())
dessins = [
    belyi_map("(1,2,3,4)(5,6,7)(8,9,10)(11,12)", "(1,5)(2,8,11)(6,7)(9,13)", prec=20).plot(),
    ModularCurve(FareySubgroup(Gamma0(17))).plot_dessin(),
]
gallery = [
    ("(1,8,3,2,5,4,7,6)", "(1,3,8,2,5,7,4,6)"),
    ("(1,8,3,2,5,4,7,6)", "(1,4,6,3,5,8,2,7)"),
    ("(1,8,9,5,6,2,3,7,4)", "(1,8,6,9,2,3,4,5,7)"),
]
pictures = {
    "gallery": graphics_array([belyi_map(*pair).plot() for pair in gallery]),
    "dessins": graphics_array(dessins),
    "domain": symbol.fundamental_domain(),
    "schematic": symbol.normalize().fundamental_domain(model="schematic"),
    "basis": symbol.normalize().homology().plot(figsize=5.5),
    "stages": worked_example.plot_siegel_stages(),
}
for name, picture in pictures.items():
    size = {"dessins": {"figsize": (8, 4)}, "gallery": {"figsize": (9, 3.2)}}.get(name, {})
    picture.save(str(Path(__file__).parent / "images" / f"{name}.png"), **size)
