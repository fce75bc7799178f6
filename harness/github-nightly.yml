# The nightly job for GitHub Actions: copy it to .github/workflows/. See docs/ci.md.
name: nightly
on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  FORMALIN: bin/formalin

jobs:
  build:
    runs-on: ubuntu-latest
    container: rust:1-bookworm
    outputs:
      seed: ${{ steps.date.outputs.seed }}
    steps:
      - uses: actions/checkout@v5
      - run: cargo install --locked --path . --root .
      # One seed for all shards, even if they start on either side of midnight.
      - id: date
        run: echo "seed=$(date -u +%Y%m%d)" >> "$GITHUB_OUTPUT"
      - uses: actions/upload-artifact@v6
        with: { name: formalin, path: bin/formalin }

  fuzz:
    needs: build
    runs-on: ubuntu-latest
    # The baseline is for Debian 12's compilers.
    container: debian:12
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        shard: [0, 1, 2, 3]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v7
        with: { name: formalin, path: bin }
      - run: |
          chmod +x bin/formalin
          apt-get update
          apt-get install -y --no-install-recommends libc6-dev gcc gcc-11 gcc-12 clang-14 clang-19 clang-22
      - run: harness/nightly.sh run
        env:
          SEED: ${{ needs.build.outputs.seed }}
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
          TIME: 30m
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: shard-${{ matrix.shard }}
          path: nightly/parts

  publish:
    needs: fuzz
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v7
        with: { name: formalin, path: bin }
      - uses: actions/download-artifact@v7
        with: { pattern: shard-*, path: nightly/parts, merge-multiple: true }
      - run: chmod +x bin/formalin && harness/nightly.sh publish
      # The findings' folders, and the HTML and JUnit reports.
      - if: always()
        uses: actions/upload-artifact@v6
        with: { name: findings, path: nightly/all }
