PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-long test-containers test-upgrade test-fast lint stubs constraints

demo: .venv/installed
	$(BIN)/wellfront run examples/dome/study.yaml --out out/dome

test: .venv/installed-dev
	$(BIN)/pytest -n 3 --dist worksteal -m 'not long'

test-long: .venv/installed-dev
	$(BIN)/pytest -n 3 --dist worksteal -m long

# These share one deployment, which a failure leaves in disorder. The first also waits for the build.
IN_CONTAINERS := $(BIN)/pytest --exitfirst --timeout 1800

test-containers: .venv/installed-dev
	$(IN_CONTAINERS) tests/containers --ignore tests/containers/test_upgrade.py

test-upgrade: .venv/installed-dev
	$(IN_CONTAINERS) tests/containers/test_upgrade.py

SCIENCE := $(wildcard $(addprefix tests/,base model wells deck grid flow study evaluation search report wire))

test-fast: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist worksteal -m 'not slow' $(SCIENCE)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/buf lint
	$(BIN)/buf breaking --against protos/released.binpb
	scripts/stubs.sh --check

stubs: .venv/installed-dev
	scripts/stubs.sh

# The versions were resolved on Python 3.11, and hold for later ones too.
constraints:
	$(BIN)/pip list --format=freeze --exclude wellfront --exclude pip --exclude setuptools > constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Wellfront needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -c constraints.txt -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@ .venv/installed
