#!/usr/bin/env bash
# The paper's claims hold, and the documentation shows what the report has.
#
#     reproduce.sh TANDEM SOURCE_FOLDER
set -euo pipefail

tandem=$1
source=$2
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

cd "$folder"
"$tandem" reproduce --quick --out "$folder" | tee printed.txt
diff -r "$folder/sweeps" "$source/experiments/paper/sweeps"

# Prints the lines of the first file that the second lacks, and fails if there is one.
shown_in() { ! grep -vxF -f "$2" "$1"; }
shown_in "$folder/tables/headline.md" "$source/docs/theory/reproducing.md"
# The first 18 of the twins' targets are three for each.
twins=$(grep -m 18 -E '^[a-z]+-twin .* over ' printed.txt |
  awk '{row = row " " $(NF - 1) " |"} NR % 3 == 0 {print "| " $1 " |" row; row = ""}')
shown_in <(echo "$twins") "$source/docs/theory/twins.md"
for data in "$source"/docs/plots/*.dat; do diff "$folder/plots/${data##*/}" "$data"; done
shown_in <(grep '^|' "$folder/tables/verdicts.md") "$source/docs/theory/reproducing.md"

# The README's ranges are those of the report's findings.
grep -oE '[0-9.]+ to [0-9.]+ times' "$source/README.md" >ranges.txt
shown_in ranges.txt <(grep -oE '[0-9.]+ to [0-9.]+ times' report.html)

# Every table fits the page of an article, and shows no character as its code point.
if grep -F '[U+' report.tex tables/*.tex; then exit 1; fi
for size in 10pt 12pt; do
  command -v pdflatex >/dev/null || break
  sed "s/documentclass{/documentclass[$size]{/" report.tex >sized.tex
  pdflatex -draftmode -interaction=batchmode -halt-on-error sized.tex
  if grep -a Overfull sized.log; then exit 1; fi
done

# The whole run, which the README names, goes on from there and has the same verdicts.
verdicts() { tail -n +2 tables/verdicts.csv | cut -d, -f1-4; }
verdicts >quick.txt
"$tandem" reproduce --out "$folder" >/dev/null
diff quick.txt <(verdicts)
