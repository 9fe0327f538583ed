"""Fit the book to paper, where nothing can scroll or unfold."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

from .equations import is_equation

FONTS = r"""
\setmainfont{FreeSerif}[Extension=.otf, UprightFont=*, ItalicFont=*Italic,
  BoldFont=*Bold, BoldItalicFont=*BoldItalic]
\setsansfont{FreeSans}[Extension=.otf, UprightFont=*, ItalicFont=*Oblique,
  BoldFont=*Bold, BoldItalicFont=*BoldOblique]
\setmonofont{DejaVu Sans Mono}[Scale=0.9]
"""
TITLE_PAGE = r"""
\begin{titlepage}\sffamily\raggedright\vspace*{0.22\textheight}
{\fontsize{44}{48}\selectfont\bfseries\color{TitleColor} Pareto Lab\par}\vspace{3ex}
{\LARGE Estimating heavy-tailed lifetimes\\ from censored data\par}\vfill
{\Large The Pareto Lab authors\par}\vspace{1ex}\today
\end{titlepage}
\thispagestyle{empty}\null\vfill
\noindent{\small The text is under the Creative Commons Attribution 4.0 licence,
and the code under the MIT licence.}\clearpage
"""
# The welcome page follows the contents, and loses its own title.
CONTENTS = r"""
\sphinxtableofcontents\chapter*{Preface}\markboth{Preface}{Preface}
\addcontentsline{toc}{chapter}{Preface}
"""
STYLE = """
hmargin=2.7cm, vmargin=2.7cm, verbatimwithframe=false, verbatimhintsturnover=false,
VerbatimColor={gray}{0.96},
pre_border-radius=0pt, InnerLinkColor={rgb}{0.04,0.25,0.55}, OuterLinkColor={rgb}{0.04,0.25,0.55}
"""
ROWS_ON_A_PAGE = 40


def latex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")


def label_as(name: str) -> str:
    return rf"\phantomsection\label{{\detokenize{{{name}}}}}"


def page_of(node: nodes.Element) -> str:
    """For LaTeX all the pages are joined in one tree."""
    while not isinstance(node, addnodes.start_of_file | nodes.document):
        node = node.parent
    return str(node.get("docname"))


def _configure(app: Sphinx, config: Any) -> None:
    elements = config.latex_elements
    preamble = Path(__file__).with_name("print_preamble.tex").read_text("utf-8")
    elements |= {
        "preamble": elements.get("preamble", "") + preamble,
        "papersize": "a4paper",
        "pointsize": "11pt",
        "extraclassoptions": "openany",
        "fontpkg": FONTS,
        "fncychap": "",
        "sphinxsetup": " ".join(STYLE.split()),
        "maketitle": TITLE_PAGE,
        "tableofcontents": CONTENTS,
    }
    config.latex_domain_indices = False
    config.latex_table_style = ["booktabs"]


def _use_sphinx_class(app: Sphinx) -> None:
    # Jupyter Book's own class needs a gigabyte of extra fonts, for macros we never use.
    app.config.latex_theme = "manual"
    app.config.latex_documents = [
        (*d[:4], "manual", *d[5:]) for d in app.config.latex_documents
    ]
    app.config.numfig_secnum_depth = 1  # by chapter, as on the site


def _unfold_tables(app: Sphinx, docname: str, source: list[str]) -> None:
    if app.builder.format == "latex":
        source[0] = source[0].replace('"hide-output"', '"remove-input", "folded"')


class KeepTargets(SphinxPostTransform):
    """A folded cell is not printed, so a link to it leads to the place where it was."""

    default_priority = 300
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for box in list(self.document.findall(nodes.container)):
            if box["ids"] and "cell" in box["classes"]:
                box.parent.insert(box.parent.index(box), nodes.target(ids=box["ids"]))
                box["ids"] = []


def _rows(table: nodes.table) -> int:
    return sum(len(body) for body in table.findall(nodes.tbody))


def _leave_out_long_tables(doctree: nodes.document) -> None:
    """Those that are folded on the site, and would fill pages here."""
    for cell in list(doctree.findall(nodes.container)):
        if "tag_folded" not in cell["classes"]:
            continue
        for table in list(cell.findall(nodes.table)):
            if _rows(table) > ROWS_ON_A_PAGE:
                words = (
                    f"These {_rows(table)} rows are on the site and in the notebook."
                )
                note = nodes.paragraph("", "", nodes.emphasis("", words))
                table.parent.replace(table, note)


def _before(node: nodes.Node) -> nodes.Node | None:
    """What ends just before `node` begins, however deep it lies."""
    if not (place := node.parent.index(node)):
        return None
    before = node.parent[place - 1]
    while isinstance(before, nodes.section):
        before = before[-1]
    return before


def _keep_headings_with_tables(doctree: nodes.document) -> None:
    """A table cannot break, so it would leave its heading at the foot of a page."""
    for section in list(doctree.findall(nodes.section)):
        tables = [
            part for part in section.children[1:3] if isinstance(part, nodes.table)
        ]
        if tables and not isinstance(section.parent, addnodes.start_of_file):
            room = latex(rf"\Needspace*{{{_rows(tables[0]) + 10}\baselineskip}}")
            # Sphinx writes a label twice if anything parts it from its section.
            first: nodes.Node = section
            while isinstance(before := _before(first), nodes.target):
                first = before
            first.parent.insert(first.parent.index(first), room)


def _set_off_verdicts(doctree: nodes.document) -> None:
    for quote in list(doctree.findall(nodes.block_quote)):
        if any("verdict-" in raw.astext() for raw in quote.findall(nodes.raw)):
            parts = [
                latex(r"\begin{verdict}"),
                *quote.children,
                latex(r"\end{verdict}"),
            ]
            quote.parent.replace(quote, parts)


def _shrink_formulas(doctree: nodes.document) -> None:
    for formula in doctree.findall(nodes.math_block):
        if not formula.get("nowrap"):
            formula[:] = [nodes.Text(rf"\fitline{{{formula.astext().strip()}}}")]


def _set_equations(doctree: nodes.document) -> None:
    """Give each number back to LaTeX, and put the checker's mark under it."""
    for equation in list(doctree.findall(is_equation)):
        assert isinstance(equation, nodes.Element)
        formula, mark = equation[0], equation[-1]
        tag = rf"\tag{{{equation['number']}}}" if equation["number"] else ""
        display = rf"\begin{{equation*}}{formula.astext()}{tag}\end{{equation*}}"
        labels = "".join(label_as(f"{page_of(equation)}:{i}") for i in equation["ids"])
        parts = nodes.inline("", "", latex(labels + r"\noindent" + display))
        if "equation-mark" in mark["classes"]:
            parts += [latex(r"\proofmark{"), *mark.children, latex("}")]
        equation.parent.replace(equation, parts)


def _number_figures(doctree: nodes.document, numbers: Any) -> None:
    """As on the site, although the figures of the solutions are moved to the back."""
    for figure in list(doctree.findall(nodes.figure)):
        on_page = numbers.get(page_of(figure), {}).get("figure", {})
        if number := next((on_page[i] for i in figure["ids"] if i in on_page), None):
            command = rf"\gdef\thefigure{{{'.'.join(map(str, number))}}}"
            figure.parent.insert(figure.parent.index(figure), latex(command))


def _letter_the_last_part(doctree: nodes.document) -> None:
    parts = [
        node for node in doctree.children if node.next_node(addnodes.start_of_file)
    ]
    parts[-1].insert(0, latex(r"\appendix"))


def _lay_out(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format == "latex":
        for parent in doctree.findall(nodes.Element):
            for child in parent.children:
                child.parent = parent  # joining the pages left these stale
        _leave_out_long_tables(doctree)
        _keep_headings_with_tables(doctree)
        _set_off_verdicts(doctree)
        _shrink_formulas(doctree)
        _set_equations(doctree)
        _number_figures(doctree, app.env.toc_fignumbers)
        _letter_the_last_part(doctree)


def connect(app: Sphinx) -> None:
    app.connect("config-inited", _configure, priority=900)
    app.connect("builder-inited", _use_sphinx_class, priority=900)
    app.connect("source-read", _unfold_tables)
    app.add_post_transform(KeepTargets)
    app.connect("doctree-resolved", _lay_out)
