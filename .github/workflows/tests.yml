# This workflow has never run: the project is not hosted yet. Only Linux, by .ci/run, is tested.
name: tests
on: [push, pull_request]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: bash .ci/run
        if: matrix.python == '3.11' # the floors of the dependencies have wheels for it
      - run: ./dev pytest --cov
        env:
          CI: "" # so that the LaTeX test is skipped where there is no LaTeX

  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    env:
      CI: ""
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install --requirement requirements.txt --editable .
      # These files, and the examples in the docs, need a POSIX shell, signals or a terminal.
      - run: >-
          python -m pytest tests src --ignore tests/cli --ignore tests/survey --ignore tests/runtime
          --ignore tests/engines/insertion/test_cluster.py
