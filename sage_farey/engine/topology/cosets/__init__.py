"""Every way to give a group, turned into a coset action.

It takes Sage's groups, permutations, generators and membership tests, and gives the kernel's
``CosetAction``, with its cusps. Start at ``groups``; ``gl2`` has the subgroups of GL2(Z/N).
"""
