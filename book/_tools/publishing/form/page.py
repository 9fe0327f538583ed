"""The ``{check-form}`` directive, and links that fill the form in.

The directive's content is shown by a build that has no form.
"""

import os
from pathlib import Path
from urllib.parse import quote

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective


class CheckForm(SphinxDirective):
    has_content = True

    def run(self) -> list[nodes.Node]:
        box = nodes.container(classes=["check-form"])
        self.state.nested_parse(self.content, self.content_offset, box)
        return [box]


def _place_form(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html" or not os.environ.get("PARETO_LAB_BUTTONS"):
        return
    for box in list(doctree.findall(nodes.container)):
        if "check-form" in box["classes"]:
            form = Path(__file__).with_name("form.html").read_text("utf-8")
            form = form.replace("{root}", "../" * docname.count("/"))
            box.replace_self(nodes.raw("", form, format="html"))


def _set_fields_aside(app: Sphinx, doctree: nodes.document) -> None:
    """A link that fills in the form has a fragment, which myst would take for an anchor."""
    for link in list(doctree.findall(addnodes.pending_xref)):
        if "=" in (fields := link.get("reftargetid") or ""):
            link["reftargetid"] = None
            holder = nodes.inline(form_fields=quote(fields, safe="%&=+,/:"))
            link.parent.replace(link, holder)
            holder += link


def _restore_fields(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """On paper, such a link leads only to the page."""
    for link in (
        doctree.findall(nodes.reference) if app.builder.format == "html" else ()
    ):
        if fields := link.parent.get("form_fields"):
            link["refuri"] = f"{link.get('refuri', '').removesuffix('#')}#{fields}"


def connect(app: Sphinx) -> None:
    app.connect("doctree-read", _set_fields_aside)
    app.connect("doctree-resolved", _restore_fields)
    app.add_directive("check-form", CheckForm)
    app.connect("doctree-resolved", _place_form)
