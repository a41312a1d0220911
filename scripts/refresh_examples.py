"""Run the console and pycon blocks of pages, and write the real output wherever another is shown."""

import argparse
import sys
from pathlib import Path

from manual.blocks import blocks, with_body
from manual.running import run_page


def transcript(outcome):
    printed = "".join(line.rstrip() + "\n" for line in outcome.printed.rstrip().splitlines())
    return outcome.example.typed + (outcome.example.shown if outcome.as_shown else printed)


def rewrite(page, old, body):
    """The page is read again, since its author may have gone on writing during a long run."""
    text = page.read_text(encoding="utf-8")
    same = [block for block in blocks(text) if block.body == old.body]
    if same:
        nearest = min(same, key=lambda block: abs(block.line - old.line))
        page.write_text(with_body(text, nearest, body), encoding="utf-8")
    print(f"{page}:{old.line}: {'written' if same else 'edited meanwhile, so left alone'}", flush=True)


def refresh(page):
    """Returns whether an example failed that was not shown to."""
    failures = False
    for block, outcomes in run_page(page.read_text(encoding="utf-8")):
        changed = [outcome for outcome in outcomes if not outcome.as_shown]
        if changed:
            rewrite(page, block, "".join(map(transcript, outcomes)))
        for outcome in changed:
            if outcome.failed:
                failures = True
                print(f"This example fails; is that meant?\n{transcript(outcome)}", file=sys.stderr)
    return failures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", metavar="PAGE", type=Path)
    pages = [page.resolve() for page in parser.parse_args().pages]
    if missing := [page for page in pages if not page.is_file()]:
        parser.error(f"there is no page {missing[0]}")
    failures = [refresh(page) for page in pages]
    sys.exit(any(failures))


if __name__ == "__main__":
    main()
