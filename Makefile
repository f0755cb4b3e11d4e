PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench generate

run: .venv/base
	$(BIN)/lonja run

test: .venv/test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadgroup

lint: .venv/test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright
	$(BIN)/lint-imports

bench: .venv/test
	for script in benchmarks/*.py; do $(BIN)/python $$script || exit; done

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
