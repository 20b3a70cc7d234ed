#!/usr/bin/env bash
# The paper's claims hold, and the documentation shows what the report has.
#
#     reproduce_quickly.sh TANDEM SOURCE_FOLDER
set -euo pipefail

tandem=$1
source=$2
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

cd "$folder"
"$tandem" reproduce --quick --out "$folder"
diff -r "$folder/sweeps" "$source/experiments/paper/sweeps"

# Prints the lines of the first file that the second lacks, and fails if there is one.
shown_in() { ! grep -vxF -f "$2" "$1"; }
shown_in "$folder/tables/headline.md" "$source/README.md"
diff "$folder/plots/time-karatsuba-by-m.dat" "$source/docs/plots/time-karatsuba-by-m.dat"

# The claim, the algorithm and the verdict are the same in a full run.
verdicts() { sed -n '/^| claim /,/^$/p' "$1" | cut -s -d '|' -f 2-4 | tr -s ' -'; }
diff <(verdicts "$folder/tables/verdicts.md") <(verdicts "$source/docs/reproducing.md")
