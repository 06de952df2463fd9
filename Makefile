PYTHON ?= python3
BIN := .venv/bin
ifeq ($(OS),Windows_NT)
PYTHON := python
BIN := .venv/Scripts
endif

# Without compiled bytecode, every start of the command would be several times slower.
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python .venv --constraint constraints.txt --editable

.PHONY: demo test install reference pins

demo: .venv/runnable
	$(BIN)/transitplan compare seville

test: install
	$(BIN)/python -m pytest -n 2 --dist loadfile

install: .venv/installed

.venv/created:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	touch $@

# The product alone, without Dask and the developers' tools.
.venv/runnable: pyproject.toml constraints.txt | .venv/created
	$(INSTALL) .
	touch $@

.venv/installed: pyproject.toml constraints.txt .ci/link_packages.py | .venv/created
	$(INSTALL) ".[dask,dev]"
	$(BIN)/python .ci/link_packages.py
	touch .venv/runnable $@

reference: install
	$(BIN)/python docs/make_reference.py

pins:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dask --extra dev --no-annotate --no-header \
		--output-file constraints.txt pyproject.toml
