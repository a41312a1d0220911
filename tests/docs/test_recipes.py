"""The manual's sh and python blocks show no output. On the fake engine, a wrong option fails at once."""

import ast
import inspect
import re
import shlex
from itertools import takewhile

import pytest
from fake_engine import engine_fixture, run_command

import boundqed
from manual.blocks import blocks, pages
from manual.examples import examples
from manual.running import in_python, readers_folder, write_listed_file, write_named_file

pytestmark = pytest.mark.docs
engine = engine_fixture()

ELSEWHERE = ("--scheduler", "--cache-dir")  # their values are the reader's own cluster and folders
JUDGING = ("reproduce", "calibrate")  # these judge the numbers, and those of the fake engine mean nothing
NEEDS_A_CLUSTER = re.compile(r"\b(dask\w*|distributed|scheduler|executor|cache_dir)\b")


def commands(script):
    """The arguments of each boundqed command, up to a pipe or a redirection."""
    for line in script.replace("\\\n", " ").splitlines():
        if found := re.match(r"\s*(?:\w+=\S* +)*(?:\S*/|python3? -m )?boundqed\b(.*)", line):
            words = shlex.split(found[1], comments=True)
            yield list(takewhile(lambda word: not re.match(r"\d?[<>|&;]", word), words))


def staying_here(arguments):
    words, kept = iter(arguments), []
    for word in words:
        if word in ELSEWHERE:
            next(words)
        elif word.partition("=")[0] not in ELSEWHERE:
            kept.append(word)
    return kept + ["--help"] * any(word in JUDGING for word in kept[:1])


def check_keywords(source):
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and re.fullmatch(r"boundqed\.\w+", ast.unparse(call.func)):
            signature = inspect.signature(getattr(boundqed, call.func.attr))
            signature.bind_partial(**{keyword.arg: None for keyword in call.keywords if keyword.arg})


def replay(block, namespace, capsys):
    """Only for the names and files that later blocks use. test_examples.py judges these."""
    for example in examples(block):
        write_listed_file(example)
        if block.language == "pycon":
            in_python(example, namespace)
        else:
            for arguments in commands(example.source):
                run_command(capsys, *staying_here(arguments))


def complaints(text, name, capsys):
    namespace = {"__name__": "__main__"}
    for block in blocks(text):
        write_named_file(block)
        if block.language in ("console", "pycon"):
            replay(block, namespace, capsys)
        elif block.language in ("sh", "bash"):
            for arguments in commands(block.body):
                status, _, message = run_command(capsys, *staying_here(arguments))
                if status:
                    yield f"{name}:{block.line}: boundqed {shlex.join(arguments)}\n{message}"
        elif block.language == "python":
            try:
                check_keywords(block.body)
                if not NEEDS_A_CLUSTER.search(block.body):
                    exec(block.body, namespace)
            except Exception as error:
                yield f"{name}:{block.line}: {error!r}"


@pytest.fixture
def checked(capsys, tmp_path, monkeypatch):
    monkeypatch.setenv("BOUNDQED_CACHE_DIR", str(tmp_path))  # a page may clear it
    with readers_folder():
        yield lambda text, name="page": list(complaints(text, name, capsys))


@pytest.mark.filterwarnings("ignore::boundqed.BoundQEDWarning")
@pytest.mark.parametrize("page", pages(), ids=lambda page: page.name)
def test_the_commands_and_scripts_of_a_page_run(page, checked):
    if wrong := checked(page.read_text(encoding="utf-8"), page.name):
        pytest.fail("\n".join(wrong), pytrace=False)


@pytest.mark.parametrize(
    ("language", "template"),
    [
        ("sh", "boundqed g Si-28 \\\n  --{} quick | head  # a remark"),
        ("sh", "boundqed reproduce --{} quick"),
        ("python", "import boundqed\nboundqed.g_factor('Si', {}='quick')"),
        ("python", "boundqed.g_factor('Si', executor=client, {}='quick')"),
    ],
)
def test_a_wrong_option_is_noticed(language, template, checked):
    right, wrong = (f"```{language}\n{template.format(name)}\n```\n" for name in ("accuracy", "acuracy"))
    assert checked(right) == []
    assert len(checked(wrong)) == 1
