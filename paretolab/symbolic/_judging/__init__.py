"""From what a text says to a verdict.

`claims` relates a statement to the quantity that it is compared with, and `links` cuts a
chain into pairs of members. `senses` tries each pair in every sense that custom allows: as
an identity (`decide`), up to a constant (`constants`), or at the maximum (`maximum`, and
`roots` for one parameter). `attempts` combines the outcomes.
"""
