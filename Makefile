PYTHON ?= python3
BIN := .venv/bin

.PHONY: test reports lint bench install

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

test: install
	$(BIN)/python -m pytest -q -n auto

reports: install
	$(BIN)/symbolic report --out reports

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: install
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.mutations
	$(BIN)/python -m benchmarks.stated
	$(BIN)/python -m benchmarks.documents
