#!/usr/bin/env bash
# A page's spec and commands write the LaTeX table that it shows.
#
#     leads_to_table.sh PAGE NAME PROGRAM     where the page calls the program NAME
set -euo pipefail
page=$1
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

blocks_of() { awk -v start="\`\`\`$1" '/^```/ {inside = $0 == start; next} inside' "$page"; }
blocks_of toml >spec.toml
blocks_of sh | while read -r -a words; do
  [[ ${words[0]} == "$2" ]]
  "$3" "${words[@]:1}"
done
diff <(blocks_of latex) results/tables/runs.tex
