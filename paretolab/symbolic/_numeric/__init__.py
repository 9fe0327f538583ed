"""Trials that refute. A match here proves nothing: proving is left to `_proof`.

`evaluate` gives a formula's value at a trial point, `counterexample` looks for a point at
which two formulas differ, and `slips` for the one edit that would mend the printed one.
"""
