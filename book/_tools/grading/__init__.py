"""The coursework's tools. A download goes through them in this order:

archives, systems, class_lists, notebooks, submissions  who handed in what
running, kernel, meter, examiner, marker, results       what it earns
rows, matching, marks                                   the lecturer's spreadsheet
feedback, rendering, destinations, exports              what goes back

`course` reads the source notebooks, and `handout` writes the students' copies.
"""
