"""Sphinx's settings. The source folder is the whole checkout, so that links read as they do on GitHub."""

import sys
from pathlib import Path

from pygments.lexers.special import TextLexer

from boundqed.version import VERSION

sys.path.insert(0, str(Path(__file__).parent))

project = "boundqed"
release = VERSION
extensions = ["myst_parser", "formulas", "linked_files", "navigation"]

root_doc = "docs/index"
include_patterns = ["README.md", "docs/*.md"]
exclude_patterns = [".*", "build", "src", "tests"]

myst_enable_extensions = ["dollarmath", "html_image", "strikethrough"]
myst_dmath_allow_space = False
myst_dmath_double_inline = True
myst_fence_as_directive = ["math"]
myst_heading_anchors = 6
smartquotes = False  # it would turn the two hyphens of an option into a dash
highlight_language = "text"
suppress_warnings = ["misc.highlighting_failure"]  # a shortened JSON file is no valid JSON

html_theme = "furo"
html_title = f"boundqed {VERSION}"
html_math_renderer = "mathml"
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = False


def setup(app):
    app.add_lexer("csv", TextLexer)
