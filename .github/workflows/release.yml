# Builds one tarball for all platforms, tests it on each real one, and publishes it from a tag.
# It passes actionlint, but has never run. docs/building.md says what publishing needs.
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
      - name: Name the repository, which npm compares with the provenance
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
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

  # The tarball does not depend on this, so neither does publishing.
  clone:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04-arm, windows-latest, macos-15]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm start
      - run: npm test

  publish:
    needs: test
    if: startsWith(github.ref, 'refs/tags/')
    runs-on: ubuntu-latest
    permissions:
      id-token: write
    steps:
      # Trusted publishing needs npm 11.5.1 or later, which comes with this Node.
      - uses: actions/setup-node@v4
        with: { node-version: '^24.5.0' }
      - uses: actions/download-artifact@v4
        with: { name: tarball }
      - name: Publish the tarball that was tested, if the tag names its version
        run: npm publish --provenance --access public "./coneprog-${GITHUB_REF_NAME#v}.tgz"
