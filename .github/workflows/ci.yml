name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The upgrade test builds the last release from its commit.
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: bash .ci/run
