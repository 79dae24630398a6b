name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  tests:
    name: Tests
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: ./.github/actions/install
      - run: make test

  lint:
    name: Lint
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - uses: ./.github/actions/install
        with:
          data: "false"
      - run: make lint

  check:
    name: Reproduction check
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v7
      - id: install
        uses: ./.github/actions/install
      # The check adds its summary to this run's page.
      - run: make check
      - name: Build the report from the committed records
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: .venv/bin/tsrepro report reference=only
      - name: Upload the check's files and the report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: check-and-report
          path: |
            outputs/check
            outputs/report
