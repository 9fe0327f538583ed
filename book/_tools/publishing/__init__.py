"""From the notebooks to the site, its in-browser lab and the PDF.

`extension` is where Sphinx enters. It has `pages` run every notebook, and then connects
the parts that rework each page: `equations` and `equation_first` for the mathematics,
`folds` for the code, `answer_boxes` for the exercises, and `citations` and `targets` for
the links. The `print_` modules do the like for the PDF. `copies` makes the notebooks that
leave the book, through `downloads` and `lab_site`, and `form` is the page that checks a
formula. `quoted` holds the numbers in the text to those that were computed.
"""
