#!/usr/bin/env bash
# Compiles every snippet of a book's LaTeX package: latex.sh [BOOK [CLASS]...]
# It sets the sample paper, and then the same in each CLASS, such as `[twocolumn]{llncs}`, or after `unicode-math`.
# First run `cargo strachey book --latex`. It installs what it lacks of Debian's TeX Live.
set -euo pipefail
book=${1:-$(dirname "$0")/../target/book}
shift || true
for file in lmodern.sty acmart.cls newtxmath.sty totpages.sty luaotfload.sty latinmodern-math.otf ptmr8r.tfm binhex.tex; do
  if ! kpsewhich "$file" >/dev/null 2>&1; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends lmodern fonts-lmodern \
      texlive-{publishers,latex-extra,luatex,plain-generic,fonts-recommended,fonts-extra} >/dev/null
  fi
done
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

# Sets FILE.tex with ENGINE, and fails if a line is too wide or lacks a character.
compile() {
  if ! "$1" -interaction=nonstopmode -halt-on-error "$2.tex" >/dev/null; then
    tail -n 30 "$2.log" >&2
    exit 1
  fi
  if grep -A1 -E '^(Overfull \\hbox|Missing character)' "$2.log" >&2; then
    exit 1
  fi
}

compile pdflatex paper
echo "set all $defined snippets in the sample paper"
for class in "$@"; do
  engine=pdflatex preamble="\\documentclass$class"
  if [[ $class == unicode-math ]]; then
    engine=lualatex preamble='\documentclass{article}\usepackage{unicode-math}'
  fi
  {
    printf '%s\n' "$preamble" '\usepackage{book}' '\begin{document}\title{All}\author{A}\maketitle'
    grep '^\\[A-Za-z]*[A-Z][A-Za-z]*$' paper.tex
    printf '%s\n' '\end{document}'
  } >other.tex
  rm -f other.aux
  compile "$engine" other
  echo "and in $class"
done
