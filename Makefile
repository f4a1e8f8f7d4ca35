# Each target makes the environment that it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# The pins are for Python 3.11, and so hold for that version alone.
PINS = $(shell $(BIN)/python -c "import sys; print('-c deploy/constraints.txt' * (sys.version_info < (3, 12)))")

.PHONY: demo install test lint bench

demo: install
	$(BIN)/auctioneer demo

install: .venv/.base

test: .venv/.dev
	$(BIN)/pytest -n 3

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make bench [CASES=folder of outside data] [ONLY="policies live"]
bench: .venv/.bench
	$(BIN)/python -m tests.benchmarks.publish $(if $(CASES),--cases "$(CASES)") $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit('Python 3.11 or later is needed: set PYTHON.' if sys.version_info < (3, 11) else 0)"
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(INSTALL) $(PINS) -e .
	@touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/python
	$(INSTALL) $(PINS) -e ".[$*]"
	@touch $@ .venv/.base
