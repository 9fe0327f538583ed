"""Formulas, verdicts and reviews, as they are shown.

`verdict` and `review` decide what is said, as the typed pieces of `blocks`. `render`
turns those into Markdown, plain text or JSON. `latex` writes one formula, and `prose`
tidies the text between a review's steps.
"""
