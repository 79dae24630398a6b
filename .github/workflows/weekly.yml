# What is too slow for every change, or can break without one.
name: Weekly

on:
  schedule:
    - cron: "23 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  weekly:
    name: ${{ matrix.name }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - {name: Lowest dependencies, target: test-lowest, python: "3.11"}
          - {name: Newest dependencies, target: test-newest, python: "3.13"}
          - {name: Python 3.13, target: test, python: "3.13"}
          - {name: "Ray, submitit and Optuna", target: test-engines, python: "3.11"}
          - {name: Killed sweeps, target: test-kills, python: "3.11"}
          - {name: Browser, target: test-browser, python: "3.11"}
    steps:
      - uses: actions/checkout@v7
      - uses: ./.github/actions/install
        with:
          python-version: ${{ matrix.python }}
      # Ray's test runs in a network namespace of its own, and would be skipped under Ubuntu's default.
      - name: Allow user namespaces
        if: matrix.target == 'test-engines'
        run: sudo sysctl --write kernel.apparmor_restrict_unprivileged_userns=0
      - name: Prefer PyTorch's CPU build
        if: matrix.target == 'test-newest'
        run: echo "PIP_FIND_LINKS=https://download.pytorch.org/whl/cpu/torch/" >> "$GITHUB_ENV"
      - run: make ${{ matrix.target }}
      - name: Upload the screenshots
        if: ${{ !cancelled() && matrix.target == 'test-browser' }}
        uses: actions/upload-artifact@v7
        with:
          name: screenshots
          path: build/*.png
