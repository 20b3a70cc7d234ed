#!/usr/bin/env bash
# Shows scripts/prove a tiny development, whole and then with each kind of gap.
#
#     refusals.sh SOURCE_FOLDER
set -euo pipefail
command -v coqc >/dev/null || exit 77

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
mkdir -p "$root/scripts" "$root/reductions/proofs"
cp "$1/scripts/prove" "$root/scripts"
cd "$root/reductions/proofs"
echo 'Definition statements := 1 <= 2.' >Statements.v
echo 'Goal True. idtac """bound 2""". Abort.' >Table.v
whole='Theorem everything : 1 <= 2. auto. Qed.'

# Runs the script on this Theorems.v, and expects that status and those words.
expect() {
  echo "$1" >Theorems.v
  local status=0
  "$root/scripts/prove" >"$root/said" 2>&1 || status=$?
  if ((status != $2)) || ! grep -qF "$3" "$root/said"; then
    echo "For '$1', the status is $status, and it said:"
    cat "$root/said"
    exit 1
  fi
}

echo 'bound 3' >bounds.tsv
expect "$whole" 1 'was not what the proofs give'
grep -qx 'bound 2' bounds.tsv
expect "$whole" 0 'Every statement is proved'
expect 'Theorem everything : 3 <= 2. auto. Qed.' 1 'Theorems.v does not compile'
expect 'Theorem everything : 1 <= 1. auto. Qed.' 1 'Proved.v does not compile'
expect 'Theorem everything : 1 <= 2. Admitted.' 1 'Theorems.everything'
expect "Axiom unused : False. $whole" 1 'Theorems.unused'
expect "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. $whole" 1 'Theorems.loop'
