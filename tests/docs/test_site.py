"""The build of the site must fail on whatever a reader would find broken."""

import subprocess
import sys

import pytest

from manual.blocks import ROOT

pytestmark = pytest.mark.docs

INDEX = "# Manual\n\nSee the [README](../README.md).\n\n## Learn\n\n- [A page](page.md)\n"
SOUND = "[a](../README.md#how-to-start), [b](#page), [c](../examples/), [d](../examples/one.py), $x^2$"
BROKEN = {
    "[a](gone.md)": "gone",
    "[a](../README.md#nowhere)": "nowhere",
    "[a](#not-here)": "not-here",
    "[a](../examples/two.py)": "two.py",
    "![a](lost.svg)": "lost.svg",
    r"$\nonsense x$": "nonsense",
}


def build(folder, files):
    usual = {"README.md": "# Name\n\n## How to start\n", "docs/index.md": INDEX, "examples/one.py": "x = 1\n"}
    for name, text in (usual | files).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going", "-c", ROOT / "docs" / "site"]
    return subprocess.run([*sphinx, folder, folder / "build"], capture_output=True, text=True)


def test_sound_pages_become_a_site(tmp_path):
    done = build(tmp_path, {"docs/page.md": f"# Page\n\n{SOUND}\n"})
    assert (done.returncode, done.stderr) == (0, "")
    page = (tmp_path / "build" / "docs" / "page.html").read_text(encoding="utf-8")
    assert "<msup>" in page and 'src="http' not in page and ">Learn<" in page
    for linked in ("files/examples.html", "files/examples/one.py.html"):
        assert f'"../{linked}"' in page and (tmp_path / "build" / linked).exists()


def test_each_broken_thing_is_named(tmp_path):
    done = build(tmp_path, {"docs/page.md": "\n\n".join(["# Page", *BROKEN]), "docs/unlisted.md": "# Alone"})
    assert done.returncode != 0
    assert [word for word in [*BROKEN.values(), "unlisted"] if word not in done.stderr] == []
