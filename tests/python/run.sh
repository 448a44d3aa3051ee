#!/usr/bin/env bash
# Builds the wheel, installs it in a clean environment outside the checkout, and tests it there. Then
# does the same with `pip install` from a git URL, which sees only what is committed.
set -euo pipefail
repository=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# The dev profile and the checkout's target folder reuse what `cargo test` has compiled.
export CARGO_TARGET_DIR=$repository/target MATURIN_PEP517_ARGS='--profile dev'

runs() {
    "$1/bin/kecss-batch" --quiet --out "$1/out" "$repository/examples/designs"
    "$1/bin/python" -c 'import kecss, sys; assert not any(c["faults"] for c in kecss.verify(sys.argv[1]))' "$1/out"
}

python3 -m venv from-wheel
from-wheel/bin/pip wheel --quiet --no-deps "$repository"
from-wheel/bin/pip install --quiet kecss-*-abi3-*.whl
runs from-wheel
from-wheel/bin/pip install --quiet pytest networkx pandas geopandas
from-wheel/bin/pytest --quiet -p no:cacheprovider "$repository/tests/python"

python3 -m venv from-git
from-git/bin/pip install --quiet "git+file://$repository@$(git -C "$repository" rev-parse HEAD)"
runs from-git
echo "python: ok"
