"""The compiled loops. Nothing here knows of Sage: integers are ``int`` or ``gmpy2.mpz``.

They take and give flat arrays of C integers, and each module that Python calls has a stub. Start at
``action``, and then ``sweep``.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

# Inside a checkout, the sources hide the installed package, which has the compiled modules.
if find_spec(f"{__name__}.matrix") is None:
    __path__ += [str(Path(entry, "sage_farey", "kernel")) for entry in sys.path]
    if find_spec(f"{__name__}.matrix") is None:
        raise ImportError("the kernel of sage_farey is not compiled: run `pip install .` first")
