"""A page for each file or folder of the checkout that the manual links to, as GitHub would show it."""

from html import escape
from pathlib import Path

from docutils import nodes
from pygments.lexers import find_lexer_class_for_filename
from sphinx import addnodes

_TEXT = {"", ".bib", ".cff", ".csv", ".json", ".md", ".py", ".toml", ".txt"}
_linked = set()


def _page(path):
    return f"files/{path.as_posix()}"


def _target(app, node):
    """The path within the checkout, unless the link is to a page of the manual or to nothing."""
    if node.get("refdomain") == "doc":
        path = Path(app.srcdir, node["reftarget"] + ".md")
        if node["reftarget"] in app.env.found_docs:
            return None
    else:
        path = Path(app.srcdir, app.env.docname).parent / node["reftarget"]
    path = path.resolve()
    shown = node["reftarget"] and path.exists() and path.suffix in _TEXT and path.is_relative_to(app.srcdir)
    return path.relative_to(app.srcdir) if shown else None


def _redirect_links(app, doctree):
    for kind in (addnodes.download_reference, addnodes.pending_xref):
        for node in list(doctree.findall(kind)):
            if path := _target(app, node):
                _linked.add(path)
                address = app.builder.get_relative_uri(app.env.docname, _page(path))
                node.replace_self(nodes.reference("", "", *node.children, refuri=address, internal=True))


def _files_in(app, folder):
    found = (path for path in sorted((app.srcdir / folder).rglob("*")) if path.is_file())
    return [path.relative_to(app.srcdir) for path in found if path.suffix in _TEXT - {""}]


def _body(app, path):
    if (app.srcdir / path).is_dir():
        links = {app.builder.get_relative_uri(_page(path), _page(own)): own for own in _files_in(app, path)}
        items = (f'<li><a href="{to}">{escape(own.as_posix())}</a></li>' for to, own in links.items())
        return f"<ul>{''.join(items)}</ul>"
    lexer = find_lexer_class_for_filename(path.name)
    text = (app.srcdir / path).read_text(encoding="utf-8")
    return app.builder.highlighter.highlight_block(text, lexer.aliases[0] if lexer else "text")


def _collect_pages(app):
    for path in sorted(_linked.union(*(_files_in(app, folder) for folder in _linked))):
        title = escape(path.as_posix())
        yield _page(path), {"title": title, "body": f"<h1>{title}</h1>{_body(app, path)}"}, "page.html"


def setup(app):
    app.connect("doctree-read", _redirect_links, priority=400)  # before Sphinx makes downloads of them
    app.connect("html-collect-pages", _collect_pages)
