#!/usr/bin/env bash
# Makes a wheel of a build, installs it into a new virtual environment, and uses it from elsewhere.
#
#     wheel.sh PYTHON SOURCE_FOLDER BUILD_FOLDER
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH

"$1" -m venv --system-site-packages env
pip=(env/bin/python -m pip --quiet --disable-pip-version-check --no-cache-dir)
TANDEM_BUILD=$3 "${pip[@]}" wheel --no-build-isolation --no-deps --no-index "$2"
"${pip[@]}" install --no-index tandem-*.whl
env/bin/python "$2/tests/package/from_a_wheel.py"
