PYTHON ?= python3
VENV ?= .venv
OLDEST_PYTHON ?= python3.11
NEWEST_PYTHON ?= python3.13
RUNNERS ?= 3
THOROUGH ?=
export THOROUGH
PORTABLE := $(if $(THOROUGH),,--follow-imports=skip --no-warn-return-any islands/system)
BIN := $(VENV)/bin

.PHONY: demo test lint install install-dev versions oldest newest

demo: $(VENV)/.installed
	$(BIN)/islands solve examples/hillside.dat --time-limit 10

# The tests start many processes, each of which would otherwise compile the package's bytecode.
# There are more runners than two cores, because tests of clusters spend much time waiting.
test: $(VENV)/.installed-dev
	$(BIN)/python -m compileall -q islands
	$(BIN)/pytest --numprocesses $(RUNNERS) --dist loadgroup

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	for system in darwin win32; do \
	    $(BIN)/mypy --platform $$system --cache-dir .mypy_cache/$$system $(PORTABLE) || exit; \
	done
	$(BIN)/lint-imports

# Real solves at each end of the range in pyproject.toml, with and without the shortcuts.
versions: oldest newest
oldest: END_PYTHON = $(OLDEST_PYTHON)
oldest: PINS = --constraint constraints-oldest.txt
newest: END_PYTHON = $(NEWEST_PYTHON)
oldest newest:
	$(END_PYTHON) -m venv $(VENV)-$@
	$(VENV)-$@/bin/pip install --quiet --upgrade $(PINS) --editable '.[streets]' hypothesis pytest
	$(VENV)-$@/bin/pip freeze | grep -iE '^(ray|numba|numpy)='
	for portable in '' all; do \
	    ISLANDS_PORTABLE=$$portable THOROUGH=1 \
	        $(VENV)-$@/bin/pytest --quiet tests/test_versions.py || exit; \
	done

install: $(VENV)/.installed
install-dev: $(VENV)/.installed-dev

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[plots,workbench]'
	$(BIN)/islands compile
	touch $@

# pip would compile all bytecode on one core, that of the libraries' own tests too.
$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable '.[dev]'
	$(BIN)/python -m compileall -qq -j 0 -x '/(tests|rllib|serve|train|tune|cuda)/' $(VENV)/lib || true
	touch $@
