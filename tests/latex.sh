#!/usr/bin/env bash
# Compiles every snippet of a book's LaTeX package, by way of its sample paper: latex.sh [BOOK]
# First run `cargo strachey book --latex`. It installs Debian's pdflatex if there is none.
set -euo pipefail
book=${1:-$(dirname "$0")/../target/book}
if ! kpsewhich lmodern.sty geometry.sty amssymb.sty tcrm1000.tfm >/dev/null 2>&1; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends texlive-latex-base lmodern
fi
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cp "$book"/latex/{book.sty,paper.tex} "$work"
cd "$work"

defined=$(grep -c '^\\newcommand' book.sty)
used=$(grep -c '^\\[A-Za-z]*[A-Z][A-Za-z]*$' paper.tex)
if ((defined != used)); then
  echo "book.sty has $defined commands, but paper.tex uses $used" >&2
  exit 1
fi
if ! pdflatex -interaction=nonstopmode -halt-on-error paper.tex >/dev/null; then
  tail -n 30 paper.log >&2
  exit 1
fi
if grep -A1 -E '^(Overfull \\hbox|Missing character)' paper.log >&2; then
  exit 1
fi
echo "pdflatex set all $defined snippets"
