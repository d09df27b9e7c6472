name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # Debian 12 has the versions of the R packages on the scoreboard
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # the upgrade test installs the previous release from the history
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  # The Python suite on the newest Python, in a shallow clone. Tests of other CA packages are skipped.
  platforms:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.x"
      - run: python -m pip install -e ".[test]"
      - run: python -m pytest -n auto
      - run: refca reproduce
      - run: refca verify refca
