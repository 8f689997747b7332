name: Desktop

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    env:
      # The Electron test fails, instead of skipping, if the binary is missing.
      REQUIRE_ELECTRON: "1"
      # The installers are not signed.
      CSC_IDENTITY_AUTO_DISCOVERY: "false"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npx install-electron
      - name: Drive Electron
        run: ${{ runner.os == 'Linux' && 'xvfb-run -a ' || '' }}npx playwright test electron.spec.ts
      - name: Drive Firefox
        if: runner.os == 'Linux'
        run: FIREFOX_PATH="$(command -v firefox)" xvfb-run -a npx playwright test firefox.spec.ts
      - name: Build the installer
        run: npm run dist
      - uses: actions/upload-artifact@v4
        with:
          name: zeroset-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.dmg
            release/*.exe
