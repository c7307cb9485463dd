"""Ball arithmetic for whole arrays.

It takes floats or Arb's balls, and gives enclosures and the numerical decisions that rest on them.
Start at ``arrays``; ``contracts`` says what a result that is right to so many bits is.
"""
