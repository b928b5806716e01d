# Tests, packages, tries the packages on real machines and, for a tag, attaches them to a draft release.
# This workflow passes actionlint, but has not run yet.
name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  # The scripts are made for Debian, whose QGIS and Chromium they install.
  debian:
    name: ${{ matrix.script }}
    strategy:
      fail-fast: false
      matrix:
        script: [build/test, build/package --all]
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    container:
      image: debian:12
      options: --init --shm-size 1g
    env:
      LANG: C.UTF-8
    steps:
      - name: Install what the checkout and Go's downloads need
        run: |
          apt-get update -qq
          apt-get install -qq -y --no-install-recommends ca-certificates git
          git config --system --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v6
      - run: ${{ matrix.script }}
      - if: matrix.script != 'build/test'
        uses: actions/upload-artifact@v6
        with:
          name: packages
          path: out/dist
          if-no-files-found: error

  # These are the very files that a release holds. Only the sdist and Go's tests are built on the machine itself.
  machines:
    name: ${{ matrix.runner }}
    needs: debian
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, windows-2022, macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    defaults:
      run:
        working-directory: build
    steps:
      - name: Choose MinGW-w64, which cgo needs, and keep the checkout's line endings
        if: runner.os == 'Windows'
        shell: bash
        working-directory: .
        run: |
          git config --global core.autocrlf false
          printf '%s\n' CC=gcc CMAKE_GENERATOR=Ninja >> "$GITHUB_ENV"
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v7
        with:
          name: packages
          path: out/dist
      - run: python -m pip install numpy ninja
      - name: Test the inner loops on this processor
        run: go test ../core/internal/kernel ../core/internal/refine
      - name: Try the C archive and the wheel
        run: python -m packager.try_here ../out/dist c wheel
      - name: Build the sdist and try it
        run: python -m packager.try_here ../out/dist sdist

  qgis:
    name: QGIS on ${{ matrix.runner }}
    needs: debian
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, windows-2022, macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: packages
          path: out/dist
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: qgis
          create-args: --channel conda-forge qgis=3.44 numpy
      - name: Try the QGIS zip
        working-directory: build
        run: micromamba run --name qgis python -m packager.try_here ../out/dist qgis

  release:
    if: github.ref_type == 'tag'
    needs: [machines, qgis]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: packages
          path: out/dist
      - name: Draft the release, with its part of the changelog
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          version=${GITHUB_REF_NAME#v}
          test -f "out/dist/demshep-qgis-$version.zip" || { echo "The tag is not core/doc.go's version"; exit 1; }
          awk -v version="$version" '/^## / { inside = $2 == version; next } inside' CHANGELOG.md > out/notes.md
          test -s out/notes.md || { echo "CHANGELOG.md has no section for $version"; exit 1; }
          gh release create "$GITHUB_REF_NAME" out/dist/* --draft --title "demshep $version" --notes-file out/notes.md
