"""The manual's sh and python blocks show no output. On the fake engine, a wrong option fails at once."""

import ast
import inspect
import re
import shlex
import traceback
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


def stands_alone(source, namespace):
    """An excerpt of the package's own code neither imports anything nor goes on from an earlier block."""
    tree = list(ast.walk(ast.parse(source)))
    names = {node.id for node in tree if isinstance(node, ast.Name)}
    imports = any(isinstance(node, ast.Import | ast.ImportFrom) for node in tree)
    return imports or bool(names & {"boundqed", *namespace})


class Reader:
    """Works through a page. Input is checked before anything is computed, so only a failure before that
    is the page's fault: the fake engine has no magnetisation, and its numbers fit no measurement.
    """

    def __init__(self, engine, capsys):
        self.engine, self.capsys = engine, capsys
        self.namespace = {"__name__": "__main__"}
        self.lacks_results = False

    def complaints(self, block):
        write_named_file(block)
        if block.language in ("console", "pycon"):
            self.replay(block)
        elif block.language in ("sh", "bash"):
            yield from filter(None, map(self.command, commands(block.body)))
        elif block.language == "python":
            try:
                check_keywords(block.body)
                if stands_alone(block.body, self.namespace) and not NEEDS_A_CLUSTER.search(block.body):
                    self.script(block.body)
            except Exception as error:
                yield repr(error)

    def command(self, arguments):
        self.engine.computed.clear()
        status, _, message = run_command(self.capsys, *staying_here(arguments))
        return f"boundqed {shlex.join(arguments)}\n{message}" if status and not self.engine.computed else None

    def script(self, source):
        for statement in ast.parse(source).body:
            self.engine.computed.clear()
            try:
                exec(ast.unparse(statement), self.namespace)
            except Exception as error:
                raised_in = traceback.extract_tb(error.__traceback__)[-1].filename
                if self.engine.computed and raised_in.startswith(boundqed.__path__[0]):
                    self.lacks_results = True
                elif not (self.lacks_results and isinstance(error, NameError)):
                    raise

    def replay(self, block):
        """Only for the names and files that later blocks use. test_examples.py judges these."""
        for example in examples(block):
            write_listed_file(example)
            if block.language == "pycon":
                self.lacks_results |= in_python(example, self.namespace).failed
            else:
                for arguments in commands(example.source):
                    self.command(arguments)


@pytest.fixture
def checked(engine, capsys, tmp_path, monkeypatch):
    def complaints(text, name="page"):
        reader = Reader(engine, capsys)
        with readers_folder():
            return [f"{name}:{b.line}: {own}" for b in blocks(text) for own in reader.complaints(b)]

    monkeypatch.setenv("BOUNDQED_CACHE_DIR", str(tmp_path))  # a page may clear it
    return complaints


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
