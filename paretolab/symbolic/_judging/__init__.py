"""From what a text says to a verdict.

`comparison` reads the printed side of `compare`. `claims` relates it to a model's quantity,
or `plain` to a bare formula. `links` cuts a chain into pairs of members, and `judge` fills
each pair in. `senses` tries it in every sense that custom allows: as an identity (`decide`),
up to a constant (`constants`), for the text's data (`numbers`), or at the maximum
(`maximum`, and `roots` for one parameter). `attempts` and `outcomes` combine the results.
"""
