PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench clean

demo: $(VENV)/.plot
	$(BIN)/integrability report gardner
	mkdir -p demo
	$(BIN)/integrability report gardner --output demo/gardner.html >/dev/null

test: $(VENV)/.dev
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.dev
	$(BIN)/pytest benchmarks --benchmark-columns=median,rounds

clean:
	rm -rf $(VENV) build dist demo *.egg-info

# The environment with one of the extras.
$(VENV)/.%: pyproject.toml setup.py
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
