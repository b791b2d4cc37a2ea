# Without make: `pip install .`, then `vpos`.
SUITABLE = import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$name -c '$(SUITABLE)' 2>/dev/null && echo $$name && break; done)
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
# Two test processes share the cores, so idle threads must not spin.
FEW_THREADS = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=2 OPENBLAS_THREAD_TIMEOUT=16

.PHONY: run test test-quick lint

run: $(VENV)/.run
	$(BIN)/vpos $(ARGS)

test: $(VENV)/.test
	@$(BIN)/python -m tests.browser.provide
	$(FEW_THREADS) $(BIN)/pytest -n 2 --dist worksteal $(ARGS)

test-quick: $(VENV)/.test
	$(FEW_THREADS) $(BIN)/pytest -n 2 --dist worksteal -m "not slow" $(ARGS)

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Python 3.11 or newer was not found. Install it, or name it:" \
		"make run PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml requirements.txt | $(BIN)/pip
	@echo "Installing into $(VENV). The first time, this takes a minute or two."
	@$(INSTALL) .
	@touch $@

$(VENV)/.test: pyproject.toml requirements.txt | $(BIN)/pip
	@echo "Installing into $(VENV), with the test tools. The first time, this takes a minute or two."
	@$(INSTALL) '.[dev]' --no-compile
	@# On all cores, and without the libraries' own tests. What fails here is compiled on import.
	@$(BIN)/python -m compileall -qq -j0 -x '/tests?/' $(VENV)/lib || true
	@touch $@ $(VENV)/.run
