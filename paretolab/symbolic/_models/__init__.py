"""From a distribution and a scheme to the likelihood, and what follows from it.

`typed_law` reads the user's formula, and `family` tests it and finds its other forms.
`schemes` says how the units add up. A `Source` holds the resulting mathematics, and a
`Likelihood` uses one to fill in the ℓ, f, S and E[...] of a text.
"""

from .model import Model, derive, setting_of

__all__ = ["Model", "derive", "setting_of"]
