PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --constraint requirements.lock
FOLDERS := conf data metrics models runner

# Editors and mypy cannot follow the mapping of the five folders to one package, but they follow links.
link_folders = mkdir -p $(1)/tsrepro && $(foreach folder,$(FOLDERS),ln -sfn ../../../$(folder) $(1)/tsrepro/$(folder);)

.PHONY: install demo test test-engines test-kills test-lowest test-browser lint bench reproduce reference check calibrate lock clean

install: .venv/installed

.venv/installed: requirements.lock pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) --editable '.[dev]'
	$(call link_folders,.venv/types)
	echo '$(CURDIR)/.venv/types' > "$$($(BIN)/python -c 'import site; print(site.getsitepackages()[0])')/tsrepro-links.pth"
	touch $@

.venv/extras: .venv/installed
	$(PIP) --editable '.[browser,optuna,ray,submitit]'
	touch $@

# A piece of each paper, with no download. The last two have no such series, so their methods run on other data.
demo: install
	$(BIN)/tsrepro reproduce paper=cqso budget=paper table=11
	$(BIN)/tsrepro reproduce paper=toreesnn budget=paper table=7
	$(BIN)/tsrepro reproduce paper=esmon budget=quick table=1
	$(BIN)/tsrepro reproduce paper=dylstm budget=paper dataset=mackey_glass
	$(BIN)/tsrepro reproduce paper=ga_lstm budget=quick dataset=airline

test: install
	$(BIN)/pytest --numprocesses=2 --dist=loadfile

# Ray, submitit and Optuna.
test-engines: .venv/extras
	$(BIN)/pytest tests/engines

# Thirty kills of a parallel sweep.
test-kills: install
	$(BIN)/pytest tests/kills

# A job, a sweep and the report at the lowest versions that pyproject.toml admits, in an environment of their own.
test-lowest: install
	$(PYTHON) -m venv --clear build/lowest
	$(BIN)/python tests/lowest.py > build/lowest/pins.txt
	build/lowest/bin/pip install --quiet --no-compile --requirement build/lowest/pins.txt
	build/lowest/bin/pip install --quiet --no-deps .
	cd build/lowest && bin/tsrepro -m model=ar,svr,elman,sklearn hydra/launcher=joblib && bin/tsrepro sync && bin/tsrepro report reference=true

# Needs chromium and chromedriver. Leaves its screenshots in build/.
test-browser: .venv/extras
	$(BIN)/pytest tests/browser

build/types/tsrepro:
	$(call link_folders,build/types)

lint: install build/types/tsrepro
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy build/types/tsrepro run.py

bench: install
	$(BIN)/pytest tests/benchmarks --capture=no --quiet

# Everything in outputs/reference. GA-LSTM's ten repeats would take days, so its grids get one and its controls less.
reproduce: install
	$(BIN)/tsrepro reproduce paper=cqso,dylstm,esmon,toreesnn budget=paper reading=all
	$(BIN)/tsrepro reproduce paper=ga_lstm budget=paper repeats=1 table=2,3,4,5,6,7,8,9
	$(BIN)/tsrepro reproduce paper=ga_lstm budget=quick table=4,5,8,9,search,standardised
	$(MAKE) reference

reference: install
	$(BIN)/tsrepro report reference=update copy_to=outputs/reference

check: install
	$(BIN)/tsrepro check paper=all

# After a deliberate change to a method's numbers, or to what the check runs.
calibrate: install
	$(BIN)/tsrepro check paper=all calibrate=6

# Pins what .venv holds now. Dropping torch's "+cpu" lets every platform take its own build.
lock: .venv/extras
	$(BIN)/pip freeze --all --exclude-editable --exclude pip | sed 's/^\(torch==[0-9.]*\).*/\1/' > requirements.lock

clean:
	rm -rf build dist
	find $(FOLDERS) tests -name __pycache__ -prune -exec rm -rf {} +
