"""Linear systems of small degree in genus 0 and 1: forms with prescribed zeros at the cusps."""

from __future__ import annotations

from math import gcd

from .sections import Section
from .series import Site
from .source import CurveForms, vanishing_further

_WEIGHTS = 2, 4, 6, 8, 12


def small_system(source: CurveForms) -> tuple[list[Section], list[Site]]:
    """Return two forms or more that span a complete system, and the rational cusps."""
    action, found = source.action, []
    # No divisor on the cusps and the elliptic points has a smaller degree.
    least = gcd(action.nu2, action.nu3, *(site.degree for site in source.sites))
    for weight in _WEIGHTS:
        if len(forms := source.basis(weight)) < 2:
            continue
        degrees, steps = source.cusp_degrees, {len(forms): list[Site]()}
        for size in range(len(forms), 1, -1):
            for site, degree in zip(source.sites, degrees) if size in steps else ():
                if size - degree >= 2:
                    steps.setdefault(size - degree, [*steps[size], site])
        found.append((min(steps), weight, steps[min(steps)]))
        if not source.genus or min(steps) <= max(3, least) or (source.order > 1 and weight >= 6):
            break
    _, weight, sites = min(found)
    forms = source.basis(weight)
    rational = [site for site, degree in zip(source.sites, source.cusp_degrees) if degree == 1]
    for site in sites:
        forms = vanishing_further(forms, site)
    return forms, rational
