name: CI

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11" # the oldest that is supported
      - name: Install LibreOffice, which recalculates the workbooks, and a font
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends libreoffice-calc fontconfig fonts-dejavu-core
      - name: Lint
        run: python installer/launch.py --lint
      - name: Test
        run: python installer/launch.py --test --numprocesses=2

  windows:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Test
        run: python installer/launch.py --test --numprocesses=2
      - name: Install NSIS
        run: choco install nsis --no-progress --yes
      - name: Freeze, self-test and make the installer
        run: python installer/launch.py --package
      - name: Install, self-test, upgrade and uninstall
        shell: bash
        run: python installer/launch.py --test tests/installer --windows-setup="$(echo dist/*-setup.exe)"
      - uses: actions/upload-artifact@v4
        with:
          name: PVU-Desk-setup
          path: dist/*-setup.exe
