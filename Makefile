PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book test test-lib test-install refresh lint lab clean

book: $(READY)
	$(BIN)/jupyter-book build . --all -W -n --keep-going

test: $(READY)
	$(BIN)/pytest
	$(BIN)/pytest --nbval --nbval-current-env chapters

# The library alone, with its doctests: no book, browser or ledger. This takes about a minute.
test-lib: $(READY)
	$(BIN)/pytest -q --ignore=tests/book --ignore=tests/browser --ignore=tests/ledger

# Install into new environments as a user and as Binder would. This takes about 15 minutes.
test-install: $(READY)
	$(BIN)/pytest -m fresh_environment tests/install

# Rewrite the stored outputs of every chapter, or of some: make refresh CHAPTERS="gdmr ledger"
refresh: $(READY)
	$(BIN)/python tools/refresh.py $(CHAPTERS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: $(READY)
	$(BIN)/python tools/student_notebooks.py notebooks
	$(BIN)/jupyter lab notebooks

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps -e .
	touch $@
