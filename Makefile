# Each target sets up what it needs in .venv. Python 3.11 to 3.13 and make are all it takes.

PYTHON ?= $(firstword $(foreach name,python3 python3.13 python3.12 python3.11,$(shell \
	$(name) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))' \
	2>/dev/null && echo $(name))))
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test test-faults lint bench constraints

demo: .venv/has-hub
	exec $(BIN)/masterdata demo --port $(PORT)

test: .venv/has-test
	$(BIN)/pytest -n auto --maxprocesses 8 -m "not faults" $(ARGS)

test-faults: .venv/has-test
	$(BIN)/pytest -n 2 -m faults $(ARGS)

lint: .venv/has-test .venv/has-check
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

bench: .venv/has-hub
	$(BIN)/python -m tests.benchmarks $(ARGS)

# Pins the newest versions that pyproject.toml allows. Run it with the oldest supported Python.
constraints:
	$(PYTHON) -m venv --clear build/constraints
	build/constraints/bin/pip install --quiet '.[production,test,check]'
	build/constraints/bin/pip freeze --exclude masterdata-hub > constraints.txt

$(BIN)/pip:
	$(if $(PYTHON),,$(error Python 3.11, 3.12 or 3.13 is needed. Name it with PYTHON=/path/to/python))
	$(PYTHON) -m venv .venv

.venv/has-hub: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

.venv/has-%: .venv/has-hub
	$(INSTALL) --editable '.[production,$*]'
	@touch $@
