import numpy as np

LIMB_BITS: int

def carry(limbs: np.ndarray, shift: int) -> None: ...
