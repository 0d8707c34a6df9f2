name: Windows

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  test-and-package:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Test
        run: python installer/launch.py --test
      - name: Install NSIS
        run: choco install nsis --no-progress --yes
      - name: Freeze, self-test and make the installer
        run: python installer/launch.py --package
      - name: Install, self-test and uninstall
        shell: pwsh
        run: |
          function Run($program, $option) {
            $code = (Start-Process $program $option -Wait -PassThru).ExitCode
            if ($code -ne 0) { throw "$program $option ended with $code" }
          }
          $installed = "$env:LOCALAPPDATA\Programs\PVU Desk"
          Run (Get-Item dist\*-setup.exe).FullName /S
          Run "$installed\pvu-desk.exe" --self-test
          Run "$installed\uninstall.exe" /S
          if (Test-Path "$installed\pvu-desk.exe") { throw "The uninstaller left the program behind" }
      - uses: actions/upload-artifact@v4
        with:
          name: PVU-Desk-setup
          path: dist/*-setup.exe
