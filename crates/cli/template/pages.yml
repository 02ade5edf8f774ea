# Publishes the book, with examples that run. In the repository's settings, give Pages the source "GitHub Actions".
name: Book

on:
  push:
    branches: [main, master]
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup target add wasm32-unknown-unknown
      - name: Install Strachey
        run: |
          @install@
      - run: strachey book --live
      - uses: actions/upload-pages-artifact@v3
        with:
          path: target/book
      - id: deploy
        uses: actions/deploy-pages@v4
