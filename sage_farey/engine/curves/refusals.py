"""All that a kind of curve cannot do, each with its reason and the way round it."""

_NO_STRUCTURE = "this curve came from a subgroup of SL2(Z), which gives it no structure over Q"


def no_structure() -> ValueError:
    return ValueError(f"{_NO_STRUCTURE}; give a name, or a level and generators in GL2(Z/N)")


def no_exact_forms() -> ValueError:
    return ValueError(f"{_NO_STRUCTURE}; give prec for its forms over the complex numbers")


def too_few_determinants(what: str) -> ValueError:
    return ValueError(f"the determinant is not onto, so {what} is not defined over Q")


def no_map_to_the_j_line(title: str) -> ValueError:
    return ValueError(
        f"{title} is not the curve of a subgroup of SL2(Z), and has no map to the j-line; "
        "use covering_curve()"
    )


def moved_by_galois(title: str) -> ValueError:
    return ValueError(f"{title} is not defined over Q: Galois moves its automorphisms")


def no_odd_weight() -> ValueError:
    return ValueError("a quotient curve has forms of even weight only")
