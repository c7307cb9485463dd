"""Ball arithmetic for whole arrays, and the numerical decisions that rest on it."""
