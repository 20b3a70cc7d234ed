#!/usr/bin/env bash
# Builds and runs examples/new-reduction with Tandem fetched from a local git URL.
#
#     fetched.sh SOURCE_FOLDER
set -euo pipefail
source_folder=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A repository of the files as they are now, committed or not.
mkdir repository
(cd "$source_folder" && cp -r CMakeLists.txt cmake tcu em algorithms reductions experiments tests "$work/repository")
git -C repository init --quiet --initial-branch main
git -C repository add --all
git -C repository -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet --message test

# With no optimisation, to be quick; and file by file with nothing precompiled, which finds an include
# that is missing.
# With Clang where there is one, so that a second compiler builds a project that fetches Tandem.
if [[ -z ${CXX:-} ]] && command -v clang++ >/dev/null; then export CXX=clang++; fi
cmake -S "$source_folder/examples/new-reduction" -B build -G Ninja -DCMAKE_BUILD_TYPE=None \
  -DTANDEM_GIT_URL="file://$work/repository" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
  -DCMAKE_UNITY_BUILD=OFF -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON
grep '"command".*four_cycles' build/compile_commands.json >flags.txt
if grep -e ' -W' flags.txt || grep -e '_test\.cpp' -e tests_cxx build/compile_commands.json; then
  echo "fetching Tandem imposes its warnings or builds its tests"
  exit 1
fi
GLIBC_TUNABLES=glibc.malloc.hugetlb=1 cmake --build build --parallel 2 # As in the build presets.
ctest --test-dir build --output-on-failure --no-tests=error
