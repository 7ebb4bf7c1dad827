PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow proof test-proof lint gallery benchmarks

demo: .venv/.runtime
	$(BIN)/maxtotal verify formulas/sat-5v5c-nocycle.cnf
	$(BIN)/maxtotal verify formulas/unsat-6v8c-cycle.cnf

test: .venv/.dev
	$(BIN)/pytest -n auto -m "not slow and not proof"

test-slow: .venv/.dev
	$(BIN)/pytest -n auto -m "slow and not proof"

proof:
	$(MAKE) -C proof -j2

test-proof: proof .venv/.dev
	$(BIN)/pytest -n auto -m proof

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

gallery: .venv/.runtime
	$(BIN)/python docs/gallery.py

benchmarks: .venv/.benchmarks
	$(BIN)/python -m benchmarks all

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.benchmarks: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
