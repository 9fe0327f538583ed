PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
READY := .venv/.ready
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: book test lint refresh lab bench assignments grade site serve pdf test-browser clean

book: $(READY)
	$(BIN)/jupyter-book build . --all -W --keep-going
	@echo "Open _build/html/index.html in a browser."

test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Give notebooks their install cell, run them, and store their outputs:
# make refresh PAGES=book/2-biswas/*.ipynb
refresh: $(READY)
	$(BIN)/python book/_tools/refresh.py --prepare $(PAGES)

lab: $(READY)
	$(BIN)/jupyter lab book

assignments: $(READY)
	$(BIN)/python book/_tools/assignments.py

# make grade SUBMISSIONS=folder [MARKS=folder] [LIMIT=seconds] [DUE="2026-11-30 09:00"]
#            [COLUMN=assignment1=555]
grade: $(READY)
	$(BIN)/python book/_tools/grade.py "$$SUBMISSIONS" --marks "$$MARKS" --limit "$${LIMIT:-300}" \
		$${DUE:+--due "$$DUE"} $${COLUMN:+--column "$$COLUMN"}

site: .venv/.ready-site
	PARETO_LAB_BUTTONS=1 $(BIN)/jupyter-book build . --all -W --keep-going
	PYTHONPATH=book/_tools $(BIN)/python -m publishing.lab_site
	@echo "Run 'make serve' to look at it."

serve:
	@test -f _build/html/index.html || { echo "Run 'make site' or 'make book' first."; exit 1; }
	$(PYTHON) -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

test-browser: site
	$(BIN)/pytest tests/browser -o addopts= -n 2

pdf: $(READY)
	@command -v latexmk >/dev/null || { echo "The PDF needs TeX: see .ci/install-tex."; exit 1; }
	$(BIN)/jupyter-book build . --all -W --keep-going --builder latex
	cd _build/latex && latexmk -silent -halt-on-error -pdf -dvi- -ps- pareto-lab.tex
	@echo "The book is _build/latex/pareto-lab.pdf. The next 'make site' will link to it."

bench: site
	$(BIN)/python tests/benchmarks/bench.py

clean:
	rm -rf _build

.venv/.ready-site: $(READY)
	$(BIN)/python -m pip install --quiet -c requirements.txt -e ".[site]"
	touch $@

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(None if sys.version_info >= (3, 11) else 'Python 3.11 or later is needed: try make PYTHON=python3.11')"
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@
