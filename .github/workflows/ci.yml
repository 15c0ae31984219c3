name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/run installs Debian's packages. Ubuntu has Chromium only as a snap.
    container:
      image: python:3.11-bookworm
      # The tests kill processes, and something must reap them.
      options: --init --shm-size=1g
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          persist-credentials: false

      - name: Let git read a checkout that the runner's user owns
        run: git config --global --add safe.directory '*'

      # They may not be redistributed. The secret is the address of your own .tar.gz of that folder.
      - name: Get the official schemas, if this repository has a copy
        env:
          ARCHIVE: ${{ secrets.FISCAL_REFERENCE_URL }}
        run: |
          if [ -z "$ARCHIVE" ]; then
            echo "::warning::Not validating against the official schemas. See CONTRIBUTING.md."
          else
            mkdir "$RUNNER_TEMP/reference"
            curl --fail --silent --show-error --location "$ARCHIVE" |
              tar -xz --no-same-owner -C "$RUNNER_TEMP/reference"
            echo "FISCAL_REFERENCE_DIR=$RUNNER_TEMP/reference" >>"$GITHUB_ENV"
          fi

      # With CI set, tests fail for want of reference files that a clone cannot have.
      # A folder that is named but lacks a schema still fails the run.
      - name: Run every check
        run: env -u CI .ci/run
