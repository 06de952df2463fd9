PYTHON ?= python3
BIN := .venv/bin
ifeq ($(OS),Windows_NT)
PYTHON := python
BIN := .venv/Scripts
endif

.PHONY: demo test install reference pins

demo: install
	$(BIN)/transitplan compare seville

test: install
	$(BIN)/python -m pytest -n 2 --dist loadfile

install: .venv/installed

# Without compiled bytecode, every start of the command would be several times slower.
.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python .venv --constraint constraints.txt --editable ".[dask,dev]"
	touch $@

reference: install
	$(BIN)/python docs/make_reference.py

pins:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dask --extra dev --no-annotate --no-header \
		--output-file constraints.txt pyproject.toml
