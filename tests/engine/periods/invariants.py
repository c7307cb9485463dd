"""Independent references for periods: invariants of a Riemann matrix, and exact cusp forms."""

from functools import cache
from itertools import product

import numpy as np

from tests.sage_names import QQ, matrix, pari


def j_invariant(tau):
    return tau.parent()(pari(tau).ellj(precision=tau.prec()))


def as_array(entries):
    return np.array([list(map(complex, row)) for row in entries])


def theta_invariant(tau):
    """Return det(Im tau)^2 times the sum of |theta|^8 over all characteristics."""
    tau, genus = reduced(tau), len(tau)
    box = np.array(list(product(range(-5, 6), repeat=genus)))
    total = 0
    for top in product((0, 0.5), repeat=genus):
        points = box + top
        terms = np.exp(1j * np.pi * np.einsum("ni,ij,nj->n", points, tau, points))
        for bottom in product((0, 1), repeat=genus):
            total += abs(terms @ np.exp(1j * np.pi * points @ bottom)) ** 8
    return np.linalg.det(tau.imag) ** 2 * total


def reduced(tau):
    """Move a Riemann matrix near Siegel's fundamental domain, where theta series converge fast."""
    while True:
        gram = matrix(QQ, np.round(tau.imag * 1e12).astype(int).tolist())
        change = as_array(pari(gram + gram.transpose()).qflllgram().sage()).real
        tau = change.T @ tau @ change
        tau -= np.round((tau.real + tau.real.T) / 2)
        if abs(tau[0, 0]) > 0.99:
            return tau
        first = np.diag([1] + [0] * (len(tau) - 1))
        rest = np.eye(len(tau)) - first
        tau = (rest @ tau - first) @ np.linalg.inv(first @ tau + rest)


def largest(entries):
    return max(abs(z) for z in entries.list())


@cache
def echelon_forms(level, units, weight, terms):
    """Return PARI's cusp forms for GammaH, as the rows of a reduced echelon matrix."""
    rows = []
    for character in pari(f"[chi | chi <- [1..{level}], gcd(chi, {level}) == 1]"):
        residue = character.Mod(level)
        group = pari(level).znstar(1)
        if any(group.chareval(character, unit) for unit in units):
            continue
        for form in pari.mfinit([level, weight, residue], 1).mfbasis():
            # The rational parts of a form span what its conjugates do.
            parts = [c.lift().Vecrev(level) for c in form.mfcoefs(terms - 1)]
            rows += [[QQ(part[i]) for part in parts] for i in range(level)]
    echelon = matrix(QQ, len(rows), terms, rows).echelon_form(algorithm="flint")
    return [list(row) for row in echelon if row]
