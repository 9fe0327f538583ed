"""The form on the page "Check a formula".

``page`` puts it on the page, ``bundle`` builds what it loads, and ``answers`` is the
Python that runs in the reader's browser, in the worker ``static/worker.js``. The same
worker runs ``exercise``, which judges the formulas typed into the answer boxes.
"""
