"""Runs the examples in the docs and docstrings: ``>>>`` lines, and blocks marked ``console``."""

import doctest
import os
import re
import subprocess
import sys

import pytest
from sybil import Sybil
from sybil.parsers.doctest import DocTestParser
from sybil.parsers.markdown import CodeBlockParser, PythonCodeBlockParser

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(example):
    """Run each ``$`` line, and compare all that it prints; ``...`` stands for any text."""
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", example.parsed, re.M):
        printed = subprocess.run(
            ["sh", "-c", command],
            env={**os.environ, "PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ).stdout
        assert doctest.OutputChecker().check_output(expected, printed, FLAGS), (command, printed)


@pytest.fixture
def in_a_folder_of_its_own(request, tmp_path_factory, monkeypatch):
    """The examples of one file share a folder, which is empty at first."""
    folder = tmp_path_factory.getbasetemp() / request.path.relative_to(request.config.rootpath)
    folder.mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(folder)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The examples of one file share their names, so one worker must run them all."""
    for item in items:
        if not isinstance(item, pytest.Function):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


docs = Sybil(
    [PythonCodeBlockParser(doctest_optionflags=FLAGS), CodeBlockParser("console", run_console)],
    patterns=["*.md"],
    fixtures=["in_a_folder_of_its_own"],
)
docstrings = Sybil(
    [DocTestParser(FLAGS)],
    path="src",
    patterns=["*.py"],
    excludes=["**/kernel/*"],
    fixtures=["in_a_folder_of_its_own"],
)
pytest_collect_file = (docs + docstrings).pytest()
