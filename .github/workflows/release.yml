# Builds one tarball for all platforms, tests it on each real one, and publishes it from a tag.
# It passes actionlint, but has never run. Publishing needs the secret NPM_TOKEN.
name: release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  pack:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm pack
      - uses: actions/upload-artifact@v4
        with: { name: tarball, path: coneprog-*.tgz }

  test:
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, image: 'node:20-bookworm-slim' }
          - { runner: ubuntu-24.04, image: 'node:22-alpine' }
          - { runner: ubuntu-24.04-arm, image: 'node:22-bookworm-slim' }
          - { runner: ubuntu-24.04-arm, image: 'node:22-alpine' }
          - { runner: windows-latest }
          - { runner: macos-15 }
          - { runner: macos-15-intel }
    runs-on: ${{ matrix.runner }}
    defaults:
      run: { shell: bash }
    env:
      TEST: >-
        npm ci --ignore-scripts && npx vitest run test/api test/properties test/files
        test/page/server.test.ts test/loader.test.ts test/memoryCap.test.ts
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { name: tarball }
      - name: Put the tarball's code and binaries in the checkout
        run: tar -xzf coneprog-*.tgz --strip-components=1 package/dist package/prebuilds
      - if: ${{ !matrix.image }}
        run: bash -c "$TEST"
      - if: ${{ matrix.image }}
        env: { IMAGE: '${{ matrix.image }}' }
        run: docker run --rm --volume "$PWD:/package" --workdir /package "$IMAGE" sh -c "$TEST"

  publish:
    needs: test
    if: startsWith(github.ref, 'refs/tags/')
    runs-on: ubuntu-latest
    steps:
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { name: tarball }
      - name: Publish the tarball that was tested
        env: { NPM_TOKEN: '${{ secrets.NPM_TOKEN }}' }
        run: |
          registry=$(npm config get registry)
          npm config set "${registry#https:}:_authToken" "$NPM_TOKEN"
          npm publish ./coneprog-*.tgz
