name: ci
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian's Chromium is a plain package, where Ubuntu's is a snap that cannot open the tests' files.
    container: python:3.11-bookworm
    timeout-minutes: 60
    env:
      # The outside data is not in the repository, so the tests that need it are skipped here.
      SLOTPROOF_REQUIRE_DATA: ""
      SLOTPROOF_FETCH_PYTHON: "1"
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      # This installs Lean too, builds the verified checker and replays its proofs.
      - run: .ci/run
