PYTHON ?= python3
BIN := .venv/bin
DEMO := build/demo

.PHONY: demo test lint docs

demo: .venv/installed
	rm -rf $(DEMO) && mkdir -p $(DEMO)
	$(BIN)/storematch load fixtures/workshop.ttl fixtures/shop.owl --store $(DEMO)/kb
	$(BIN)/storematch match workshop shop --store $(DEMO)/kb --name workshop-shop
	$(BIN)/storematch check workshop-shop --store $(DEMO)/kb
	$(BIN)/storematch query 'SELECT ?a ?r ?b { GRAPH <urn:storematch:alignment:workshop-shop> { ?a ?r ?b } } ORDER BY ?a LIMIT 10' --store $(DEMO)/kb

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-dev
	$(BIN)/python docs/generate_cli.py > docs/cli.md
	$(BIN)/python docs/generate_api.py > docs/api.md

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q storematch
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q storematch
	touch $@ .venv/installed
