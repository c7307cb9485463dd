"""Pickles: round trips, stored samples of each format, and damage."""

import copy
import json
import pickle
import random
import zlib
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import pytest

from sage_farey import ExtendedFareySymbol, FareySubgroup, ModularCurve, NormalizedFareySymbol
from sage_farey.storage import NEWEST_FORMAT

from .certificate import certify, certify_normalized
from .sage_names import FareySymbol, Gamma, Gamma0, Gamma1, GammaH, dumps, load, loads, save, vector
from .samples import STORED, mixed_groups, noncongruence_groups, random_group


@mixed_groups()
def test_round_trips(group):
    unimodular = ExtendedFareySymbol(group)
    for symbol in (unimodular, unimodular.normalize(), unimodular.normalize(algorithm="siegel")):
        again = loads(dumps(symbol))
        assert type(again) is type(symbol) and again == symbol and repr(again) == repr(symbol)
        assert again.group() == group and type(again.group()) is type(group)
        assert again.generators() == symbol.generators()
    assert loads(dumps(FareySubgroup(group))) == group


def test_a_group_that_cannot_be_pickled_itself():
    symbol = NormalizedFareySymbol(lambda g: g.c() % 11 == 0)
    assert loads(dumps(symbol)).group() == Gamma0(11)
    assert copy.deepcopy(symbol) == copy.copy(symbol) == symbol


def test_save_and_load(tmp_path):
    symbol = NormalizedFareySymbol(Gamma0(37))
    x = symbol.homology()([1, 2, 3, 4])
    save([symbol, x], str(tmp_path / "symbol"))
    assert load(str(tmp_path / "symbol.sobj")) == [symbol, x]


def test_a_process_pool():
    groups = [FareySubgroup(Gamma1(13)), Gamma0(37)]
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert list(pool.map(NormalizedFareySymbol, groups)) == list(
            map(NormalizedFareySymbol, groups)
        )


def test_pickles_are_compact():
    assert len(dumps(NormalizedFareySymbol(Gamma0(10007)))) < 2 * 10008
    assert len(dumps(ExtendedFareySymbol(Gamma0(10007)))) < 3 * 10008


def test_format_1():
    objects = load(str(STORED / "format_1.sobj"))
    expected = json.loads((STORED / "format_1.json").read_text())
    groups = {
        "unimodular": Gamma(4),
        "swept": Gamma0(37),
        "swept, odd": Gamma1(13),
        "siegel": GammaH(21, [4]),
        "permutation": random_group(5),
        "from data": Gamma0(6),
        "farey": Gamma0(22),
    }
    for name, group in groups.items():
        certify(objects[name], group)
        assert objects[name].group() == group
        assert [list(map(str, objects[name].vertices())), objects[name].involution()] == expected[
            name
        ]
    assert objects["group"] == random_group(2)
    assert vector(objects["class"]) == vector([1, 2, 3, 4])
    assert objects["class"].parent() == objects["swept"].homology()
    assert objects["divisors"].divisor(objects["coefficients"]) == dict(
        zip(objects["path"], (-1, 1))
    )
    assert list(map(str, objects["modular symbol"].values())) == expected["modular symbol"]
    assert objects["factors"] == objects["swept"].factors() and objects["stage"].pivots == (2,)


@pytest.mark.parametrize(
    "thing", [NormalizedFareySymbol(Gamma0(37)), FareySubgroup(Gamma0(37)), ModularCurve("Xns(5)")]
)
def test_damaged_and_newer_pickles(thing):
    restore, (kind, version, payload) = thing.__reduce__()
    assert version == 2
    with pytest.raises(ValueError, match=f"format {NEWEST_FORMAT + 1}, from a newer sage_farey"):
        restore(kind, NEWEST_FORMAT + 1, payload)
    flipped = payload[:20] + bytes([payload[20] ^ 1]) + payload[21:]
    for damaged in (flipped, payload[:-3], b"", None, zlib.compress(b"{}"), zlib.compress(b"[1]")):
        with pytest.raises(ValueError, match="damaged"):
            restore(kind, version, damaged)
    with pytest.raises(ValueError, match="damaged"):
        pickle.loads(pickle.dumps(thing).replace(payload, flipped))


@pytest.mark.parametrize("group", [Gamma0(37), Gamma0(6), Gamma1(7), *noncongruence_groups()])
def test_altered_steps_are_refused_or_still_right(group):
    restore, (kind, version, payload) = NormalizedFareySymbol(group).__reduce__()
    chooser, refused = random.Random(0), 0
    for _ in range(150):
        record = json.loads(zlib.decompress(payload))
        steps = record["steps"]
        place = chooser.randrange(len(steps))
        steps[place : place + chooser.choice([0, 1, 1, 2])] = [
            chooser.choice([-1, 0, 1, 2, 3, 4, 9, 2**31 - 1])
        ] * chooser.randrange(3)
        try:
            symbol = restore(kind, version, zlib.compress(json.dumps(record).encode()))
        except ValueError:
            refused += 1
        else:
            certify_normalized(symbol, group)
    assert refused > 75


def leaves(record):
    """Yield each container of a record with each of its keys."""
    for key in record if isinstance(record, dict) else range(len(record)):
        yield record, key
        if isinstance(record[key], dict | list):
            yield from leaves(record[key])


@pytest.mark.parametrize(
    "source", [Gamma0(2), Gamma1(4), random_group(1, 9), FareySymbol(Gamma0(6))]
)
def test_altered_records_are_refused_or_still_right(source):
    restore, (kind, version, payload) = ExtendedFareySymbol(source).__reduce__()
    values = [
        "1/-1",
        "-1/0",
        "2/2",
        "0/0",
        "-1/-1",
        "0/-1",
        "1/1",
        "",
        None,
        [],
        {},
        -1,
        0,
        1,
        2,
        2.0,
        True,
    ]
    count, refused = len(list(leaves(json.loads(zlib.decompress(payload))))), 0
    for place, value in product(range(count), values):
        record = json.loads(zlib.decompress(payload))
        container, key = list(leaves(record))[place]
        container[key] = value
        try:
            symbol = restore(kind, version, zlib.compress(json.dumps(record).encode()))
        except ValueError as error:
            refused += "damaged" in str(error)
        else:
            certify(symbol, symbol.group())
            assert symbol.word_problem(symbol.generators()[1]) == (2,)
    assert refused > 0.7 * count * len(values)


def test_format_2():
    objects = load(str(STORED / "format_2.sobj"))
    assert objects["adopted"].pairings() == [1, 3, 2, 2, 3, 1]
    assert list(objects["adopted"].coset_reps()[1]) == [3, -1, 1, 0]
    assert list(objects["adopted SL2Z"].generators()[1]) == [0, -1, 1, -1]
    certify_normalized(objects["swept"], Gamma1(13))
    assert repr(objects["named curve"]) == "Modular curve Xns+(13) of genus 3"
    assert objects["named curve"] == ModularCurve("Xns+(13)")
    assert objects["classical curve"].group() == GammaH(28, [13])
    assert objects["curve"].frobenius_polynomial(2).list() == [4, 6, 5, 3, 1]
    assert (
        objects["factor"].hecke_trace(2) == -2
        and objects["factor"] == objects["map"].image().saturation()
    )
    assert objects["submodule"] == objects["map"].kernel() != objects["factor"]
    assert objects["optimal quotient"] == objects["factor"].optimal_quotient()
    assert (objects["quotient curve"].genus(), objects["quotient curve"].degree()) == (1, 2)
    assert 2 * objects["rational class"] == objects["map"].domain().gen(0)


def test_homology_that_knows_its_curve_in_format_2():
    objects = load(str(STORED / "format_2_operators.sobj"))
    curve = ModularCurve("Xns+(13)")
    assert objects["homology"].hecke_matrix(2) == curve.hecke_matrix(2) == objects["map"].matrix()
    assert objects["twisted submodule"].hecke_matrix(2).trace() == -6


def test_forms_and_searched_symbols_of_format_2():
    objects = load(str(STORED / "format_2_forms.sobj"))
    assert [objects[name].q_expansion(3)[2] for name in ("form", "differential")] == [-4, -2]
    certify_normalized(objects["searched"], Gamma0(23))
    assert max(x.denominator() for x in objects["searched"].fractions()) == 47
    assert (
        objects["cuspidal"]
        == ExtendedFareySymbol(Gamma0(5)).divisor_module().hom(4).cuspidal_submodule()
    )


def things_over_number_fields():
    space = ModularCurve(43).modular_forms(2)
    form = space.newforms()[1]
    field = form.base_ring()
    return {
        "newform": form,
        "subspace": form.parent().submodule([form]),
        "operator": field.gen() * form.parent().T(2),
        "with a character": ModularCurve("X1(13)").modular_forms(2).newforms()[0],
        "symbol": ExtendedFareySymbol(Gamma0(11)).divisor_module().hom(4, base_ring=field).gen(0),
        "class": ModularCurve(43).homology().change_ring(field["t"]).gen(0) * field.gen(),
    }


@pytest.mark.parametrize("sage", ["9_5", "10_8"])
def test_number_fields_that_another_sage_has_saved(sage):
    objects = load(str(STORED / f"format_3_sage_{sage}.sobj"))
    for name, fresh in things_over_number_fields().items():
        assert objects[name] == fresh and repr(objects[name]) == repr(fresh), name
    form = objects["newform"]
    assert form[2] == form.base_ring().gen() and (objects["field"].gen() * form)[2] == 2


def test_finite_subgroups():
    jacobian = ModularCurve(30).jacobian()
    group = jacobian.cuspidal_subgroup()
    old, new = (load(str(STORED / f"format_{n}.sobj")) for n in ("3_sage_9_5", "4"))
    for opened in (old["group"], new["group"], loads(dumps(old["group"])), copy.copy(group)):
        assert opened == group and opened.invariants() == (2, 4, 24)
        assert [x.lift() for x in opened.gens()] == [x.lift() for x in group.gens()]
    assert new["point"] == group.gen(0) - group.gen(2) == loads(dumps(new["point"]))
    assert b"sage.modules" not in pickle.dumps([group, group.gen(0)])
    for trivial in (ModularCurve(2).jacobian(), ModularCurve(37).jacobian()[0]):
        assert loads(dumps(trivial.cuspidal_subgroup())).order() == 1
    restore, (kind, version, payload) = group.__reduce__()
    record = json.loads(zlib.decompress(payload)) | {"orders": ["2", "4", "8"]}
    with pytest.raises(ValueError, match="damaged"):
        restore(kind, version, zlib.compress(json.dumps(record).encode()))
