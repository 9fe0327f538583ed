"""What the public modules share. Nothing here is public.

A call passes through these in order:

1. ``arguments`` turns what the user passed into numbers, or refuses it. ``arrays`` does
   the same for the columns of a :class:`Sample`.
2. ``fit`` is what either model returns: a clock, a constant hazard on it, and the
   survival, hazard and quantile curves that follow.
3. ``report`` turns a fit into its summary table, and into text.

``warn`` points a warning at the user's own line.

A function named ``require_...`` or ``refuse_...`` only raises ``ValueError`` or passes.
One named ``checked_...`` may raise it too, and otherwise returns a value ready for use.
"""
