name: build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  CARGO_INCREMENTAL: "0"

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-latest
          - os: windows-latest
          - os: macos-latest
            options: --universal
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - if: runner.os == 'macOS'
        run: rustup target add x86_64-apple-darwin aarch64-apple-darwin
      - run: cargo test --locked
      - run: cargo xtask dist ${{ matrix.options }}
      - uses: actions/upload-artifact@v4
        with:
          name: antinode-${{ runner.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
