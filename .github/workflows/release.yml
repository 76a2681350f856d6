# Builds the packages of a release and keeps them as artifacts of the run. It publishes nothing.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:
    inputs:
      baseline:
        description: The revision whose Rust API must still hold. The default is the last release.
        required: false

permissions:
  contents: read

jobs:
  semver:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - name: Find the last release
        id: baseline
        env:
          GIVEN: ${{ inputs.baseline }}
          # It has no tag.
          FIRST_RELEASE: 66dddb1
        run: |
          last=$(git describe --tags --abbrev=0 --match 'v*' HEAD^ || echo "$FIRST_RELEASE")
          echo "revision=${GIVEN:-$last}" >> "$GITHUB_OUTPUT"
      - uses: obi1kenobi/cargo-semver-checks-action@v2
        with:
          baseline-rev: ${{ steps.baseline.outputs.revision }}
          exclude: featherwork-benches, featherwork-capi, featherwork-python
          # No release may break a program, whatever its version number allows.
          release-type: minor

  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x86_64, runner: ubuntu-24.04 }
          - { platform: linux-aarch64, runner: ubuntu-24.04-arm }
          - { platform: macos-x86_64, runner: macos-15-intel }
          - { platform: macos-aarch64, runner: macos-15 }
          - { platform: windows-x86_64, runner: windows-2025 }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          manylinux: "2_28"
      - name: Run the manual's examples on the wheel
        run: |
          pip install dist/*.whl duckdb pandas polars pyarrow pytest scikit-learn
          pytest crates/python/tests/test_docs.py
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.platform }}
          path: dist

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - name: Run the manual's examples on the source package
        run: |
          pip install dist/*.tar.gz duckdb pandas polars pyarrow pytest scikit-learn
          pytest crates/python/tests/test_docs.py
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist
