"""Formulas as MathML, which a browser typesets without fetching anything."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.util import logging

_UNKNOWN_COMMAND = re.compile(r">(\\[A-Za-z]+)<")  # the converter passes these through
_BAR_OR_SLASH = re.compile(r"<mo(?=[^>]*>(?:&#x0007C;|&#x0002F;|[|/])<)")  # TeX leaves no room round them


def _mathml(node, display):
    try:
        mathml = convert(node.astext(), display=display)
        problem = ", ".join(_UNKNOWN_COMMAND.findall(mathml))
    except Exception as error:  # its errors have no common base
        mathml, problem = "", type(error).__name__
    if problem:
        logging.getLogger(__name__).warning(f"cannot typeset {node.astext()}: {problem}", location=node)
    return _BAR_OR_SLASH.sub('<mo lspace="0" rspace="0"', mathml)


def _inline(writer, node):
    writer.body.append(_mathml(node, "inline"))
    raise nodes.SkipNode


def _displayed(writer, node):
    writer.body.append(f'<div class="formula">{_mathml(node, "block")}</div>')
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (_inline, None), (_displayed, None))
