"""The check of the examples must itself tell right output from wrong."""

import pytest

from manual.matching import matches
from manual.running import run_page
from refresh_examples import refresh

pytestmark = pytest.mark.docs


@pytest.mark.parametrize(
    ("shown", "printed", "same"),
    [
        ("a   b\n\nc\n", "a b c", True),
        ("a\n...\nd\n", "a b c d", True),
        ("a ... c", "a b c d", False),
        ("b ...", "a b", False),
        ("ab...bc", "abc", False),
        ("", "a", False),
        ("2.00088989", "2.00088990", True),
        ("2.00088989", "2.00088991", False),
        ("2.0008", "2.0009", False),
    ],
)
def test_matching(shown, printed, same):
    assert matches(shown, printed) is same


@pytest.mark.parametrize(
    ("language", "body", "passes"),
    [
        ("console", "$ echo 1\n1", True),
        ("console", "$ echo 1\n2", False),
        ("console", "$ cat ions.txt\nSi\n$ wc -l < ions.txt\n1", True),
        ("console", "$ boundqed g Si --acuracy quick\n...", False),
        ("console", "$ boundqed g Xx\nerror: ...", True),
        ("pycon", ">>> for n in (1, 2):\n...     n\n1\n2", True),
        ("pycon", ">>> 1 + 1\n3", False),
        ("pycon", ">>> 1 / 0\n...", False),
    ],
)
def test_a_broken_example_fails(language, body, passes):
    ((_, outcomes),) = run_page(f"```{language}\n{body}\n```\n")
    assert all(outcome.as_shown for outcome in outcomes) is passes


def test_refreshing_replaces_only_what_differs(tmp_path):
    page, text = tmp_path / "page.md", "Text.\n\n```pycon\n>>> 1 / 3\n0.33...\n>>> 6 * 7\n{}```\n"
    page.write_text(text.format(""))
    assert not refresh(page)
    assert page.read_text() == text.format("42\n")
