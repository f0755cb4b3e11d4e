PYTHON ?= python3
BIN := .venv/bin
# As an install from a wheel does, so that no process that a test starts compiles the source anew.
COMPILE := $(BIN)/python -m compileall -q $(dir $(wildcard */py.typed))
# Many tests wait on a server or a deadline, so one more worker than cores is quicker.
WORKERS ?= $(shell $(PYTHON) -c "import os; print(min(8, os.cpu_count() + 1))")
BENCHMARKS ?= pool replay grid world scale startup selector

.PHONY: run test lint bench generate

run: .venv/base
	$(BIN)/lonja run

test: .venv/test
	$(COMPILE)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n $(WORKERS) --dist loadfile

lint: .venv/test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright
	$(BIN)/lint-imports

bench: .venv/test
	$(COMPILE)
	for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py || exit; done

generate: .venv/base
	$(BIN)/python -m lonja.ontology.schema
	$(BIN)/python -m lonja.scenarios.json_schema

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/base: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/test: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[test,lint]'
	touch $@ .venv/base
