PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint validate docs site bench

run: $(VENV)/.installed
	$(BIN)/boundqed budget Si-28

# Many tests start the command, which is slow where Python is told to write no bytecode.
test: $(VENV)/.installed-dev
	$(BIN)/python -m compileall -q src
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

validate: $(VENV)/.installed-dev
	$(BIN)/python -m pytest -m slow

# The manual as a site, once its reference is current; then every example in it is run.
docs: site
	$(BIN)/python -m pytest -m docs tests/docs

site: $(VENV)/.installed-dev
	$(BIN)/python scripts/write_reference.py --check
	rm -rf build/site
	$(BIN)/python -m sphinx -q -W --keep-going -E -c docs/site -d build/doctrees . build/site

bench: $(VENV)/.installed-dev
	$(BIN)/python benchmarks/speed.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("boundqed needs Python 3.11 or later; try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

# `make run` installs only what running needs.
$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@touch $@ $(VENV)/.installed
