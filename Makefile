PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint generated clean

demo: .venv/has-package
	$(BIN)/malliavin run examples/phoenix.toml
	$(BIN)/malliavin derive examples/asian_digital.toml --greek delta

test: .venv/has-dev
	$(BIN)/pytest -n 2 -q

# mypy follows imports between folders only when the checkout goes by the package's name.
lint: .venv/has-dev
	$(BIN)/ruff check .
	link=$$(mktemp -d) && trap 'rm -r "$$link"' EXIT && ln -s "$(CURDIR)" "$$link/malliavin" && cd "$$link" && \
		"$(CURDIR)/$(BIN)/mypy" --config-file malliavin/pyproject.toml --cache-dir "$(CURDIR)/.mypy_cache" -p malliavin

generated: .venv/has-package
	$(BIN)/malliavin generate examples/*.toml -o generated

clean:
	rm -rf .venv build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-package: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/has-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/has-package
