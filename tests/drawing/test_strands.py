"""Classes as curves on the unimodular polygon."""

import numpy as np
import pytest

from sage_farey import intersection_matrix
from sage_farey.drawing.strands import Chords, _crossing
from tests.sage_names import GF, Gamma, Gamma0, matrix
from tests.samples import homology, name_of, noncongruence_groups

from .test_pictures import primitives


@pytest.mark.parametrize(
    "group", [Gamma0(11), Gamma0(37), Gamma(7), *noncongruence_groups()], ids=name_of
)
def test_the_curves_have_their_classes_and_crossings(group):
    H = homology(group)
    classes, polygon = [*H.basis(), 2 * H.gen(0) - H.gen(1)], H._cycles.unimodular
    chords = Chords(polygon, [H._cycles.exits_of(list(map(int, x.vector()))) for x in classes])
    for number, x in enumerate(classes):
        sides = (strand.side for strand in chords.strands if strand.curve == number)
        loops = ((polygon.ends(polygon.involution[arc])[1], polygon.point(arc)) for arc in sides)
        assert H(H._cycles.class_of(loops).tolist()) == x
    owners = np.eye(len(classes), dtype=int)[
        [chords.strands[k // 2].curve for k in chords.chords[:, 0]]
    ]
    assert matrix((owners.T @ chords.signs() @ owners).tolist()) == intersection_matrix(classes)
    # The strands join up, and cross where the dots are.
    places = chords.places(0.3)
    for k, strand in enumerate(chords.strands):
        a, b, c, d = map(int, polygon.gluing(strand.side))
        assert (a * places[2 * k + 1] + b) / (c * places[2 * k + 1] + d) == pytest.approx(
            places[2 * k]
        )
    for pair in np.argwhere(chords.signs()):
        z = _crossing(*(ends := places[chords.chords[pair]]))
        assert all(min(own.real) - 1e-9 <= z.real <= max(own.real) + 1e-9 for own in ends)


def test_the_picture():
    H = homology(Gamma0(11))
    assert len(primitives(H.plot(), "Point")) == 1 and not primitives(H.plot(H.gen(0)), "Point")
    assert len(H.plot([0 * H.gen(0)], model="half-plane")) and len(homology(Gamma0(5)).plot())
    with pytest.raises(ValueError, match="half-plane"):
        H.plot(model="schematic")
    with pytest.raises(ValueError, match="over the integers"):
        H.change_ring(GF(2)).plot()
    with pytest.raises(MemoryError, match="chords"):
        H.plot(10**30 * H.gen(0))
