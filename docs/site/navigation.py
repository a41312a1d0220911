"""The sidebar, from the headings and links of the index page. A page that it omits fails the build."""

import re
from pathlib import Path

_PAGE_LINK = re.compile(r"\[([^\]]+)\]\(([^):#]+)\.md\)")


def _add_toctrees(app, name, source):
    if name != app.config.root_doc:
        return
    opening, *parts = re.split(r"^## +(.*)$", source[0], flags=re.MULTILINE)
    listed = {"index"}
    for caption, text in [("", opening), *zip(parts[::2], parts[1::2], strict=True)]:
        # The opening may mention pages that have their place under a heading.
        later = set() if caption else {page for _, page in _PAGE_LINK.findall("".join(parts))}
        entries = {page: title for title, page in _PAGE_LINK.findall(text) if page not in listed | later}
        listed |= entries.keys()
        options = [":hidden:", *[f":caption: {caption}"] * bool(caption)]
        lines = [f"{title} <{page}>" for page, title in entries.items()]
        source[0] += "\n".join(["", "", "```{toctree}", *options, "", *lines, "```", ""]) * bool(lines)


def _add_front_door(app, error):
    if not error:
        target = f"{app.config.root_doc}.html"
        page = f'<!doctype html><meta http-equiv="refresh" content="0; url={target}">\n'
        Path(app.outdir, "index.html").write_text(page, encoding="utf-8")


def setup(app):
    app.connect("source-read", _add_toctrees)
    app.connect("build-finished", _add_front_door)
