"""Every way to give a group, turned into a coset action."""
