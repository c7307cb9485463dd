"""What is known exactly for the classical groups: q-expansions, and paths between cusps."""
