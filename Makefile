# Each target sets up what it needs in .venv, so Python 3.11 or later is all that must be installed.
PYTHON ?= python3
BIN := .venv/bin
# The tests' tools take a minute to install, so pip shows its progress. The demo keeps the screen for itself.
QUIET = $(if $(filter package,$*),--quiet)

.PHONY: demo test lint soak bench dev

demo: .venv/has-package
	@$(BIN)/delivery demo

# The long suites. `make test LEAVE_OUT=` runs them too, as .ci/run does.
LEAVE_OUT = docs simulation workflows/processes workflows/store workflows/serve/web \
	workflows/engine/payments workflows/engine/roles workflows/engine/transfers

test: dev
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal $(LEAVE_OUT:%=--ignore=tests/%) $(ARGS)

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

soak: dev
	$(BIN)/python -m tests.simulation --seeds 1000 --jobs $(shell getconf _NPROCESSORS_ONLN) $(ARGS)

bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(ARGS)

dev: .venv/has-dev

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-package .venv/has-dev .venv/has-bench: .venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install $(QUIET) --disable-pip-version-check --editable '.$(if $(filter-out package,$*),[$*])'
	@touch $@
