name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write # to create the release
  id-token: write # to sign in to JSR

jobs:
  release:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the install checks clone this checkout
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(deno run cli.ts --version)"
      - run: .ci/run
      # Before anything is published, since that cannot be undone.
      - name: Build and try the executables
        run: |
          deno task compile
          build/executables/curl-trace-parser-x86_64-unknown-linux-gnu describe testdata/cart.trace
      - run: deno task build:web
      - run: deno publish
      - name: Publish to npm
        run: |
          registry=$(npm config get registry)
          npm config set "${registry#https:}:_authToken" "$NPM_TOKEN"
          npm publish --access public
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
      - name: Attach the executables and the page
        run: gh release create "$GITHUB_REF_NAME" --generate-notes build/executables/* dist/index.html
        env:
          GH_TOKEN: ${{ github.token }}
