"""Algebra that proves. A failure here says nothing: refuting is left to `_numeric`.

`equality` rewrites every sum in terms of as few sums as it can, and `real` brings what is
left to a ratio of polynomials, which is zero or is not.
"""
