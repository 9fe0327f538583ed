"""The coursework's tools. `grade.py` takes a download through four stages.

1. Who handed in what. `archives` yields each File. `attempts` reads it as a notebook's
   Work (`notebooks`) or as a ClassList (`class_lists`), and gives it the Sender that its
   path names (`systems`). `submissions` groups them: a Submission is one student's
   files for one assignment.
2. What it earns. `running` sends a Work's cells to a `kernel`, timed by `meter`. Inside
   that kernel, `examiner` runs the hidden tests, which call `marker`. The outcome is a
   Result (`results`), in which `doubts` notes whatever the lecturer must decide.
3. The lecturer's spreadsheet. `rows` makes a Row of each Result. `marks` reads and
   writes the file. Between the two, `matching` finds each student's earlier row,
   `merging` keeps what was typed in it, and `totals` adds up.
4. What goes back. `feedback` writes each student's page, with `rendering`.
   `destinations` settles whose grade goes into which column, and `exports` writes the
   files to import.

`course` reads the source notebooks, `handout` writes the students' copies, and `tables`
knows what spreadsheets do to a CSV file.

A new note for the status column goes into `rows._notes`. Use `doubts` only if the
notebook should be run again next time, since a Result with a doubt is not stored.
"""
