name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    env:
      TSREPRO_CACHE_DIR: ${{ github.workspace }}/build/data
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - uses: actions/cache@v4
        with:
          path: build/data
          key: data-${{ hashFiles('data/registry.tsv') }}
      # PyPI's build for Linux brings several gigabytes of CUDA. The lock's version admits the CPU build too.
      - run: |
          make .venv/python
          .venv/bin/pip install --no-deps --index-url https://download.pytorch.org/whl/cpu "$(grep '^torch==' requirements.lock)"
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: check
          path: outputs/check/junit.xml
