"""The one place that starts Sage. Single Sage modules fail when they are imported first."""

from importlib import import_module
from importlib.util import find_spec

if find_spec("sage") is None:
    raise ImportError(
        "sage_farey needs SageMath. Install it into your Sage, with `python -m pip install .` in "
        "Sage's environment or `%pip install .` at its prompt, or bring a Sage along with "
        '`python -m pip install ".[passagemath]"`'
    )

import_module("sage.all" if find_spec("sage.all") else "sage.all__sagemath_schemes")
