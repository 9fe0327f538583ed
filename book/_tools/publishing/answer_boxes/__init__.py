"""The boxes under an exercise that say whether the reader's answer is right.

``lines`` reads what a solution's ``answer`` cell printed, ``markup`` writes a box for each
line, and ``page`` puts the boxes under the exercise. In the browser,
``book/_static/answer_boxes.js`` runs them. It judges a number with ``answer_numbers.js``,
and sends a formula to ``form/exercise.py`` in the form's worker.
"""
