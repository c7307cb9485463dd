"""Values as they appear in error messages."""

import reprlib


def brief(value: object) -> str:
    """Return a description of a value that fits in an error message."""
    shortener = reprlib.Repr()
    shortener.maxother = shortener.maxstring = 70
    try:
        return " ".join(shortener.repr(value).split())
    except ValueError:  # Python refuses to print very long integers
        return f"a large {type(value).__name__}"
