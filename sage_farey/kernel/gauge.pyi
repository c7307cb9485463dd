from array import array

from .action import CosetAction

def bits_of_factors(action: CosetAction, steps: array[int]) -> array[int]: ...
