"""Formulas and verdicts, as they are shown."""
