#!/usr/bin/env bash
# Installs the command outside the checkout, from the package archive and from git, and has each
# solve the examples. It checks what is committed. Builds go to target/, to reuse the dependencies.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

git clone --quiet "$repository" clone
(cd clone && cargo package --quiet --locked --no-verify --target-dir "$work")
tar -xzf package/kecss-batch-*.crate

install() {
    cargo install --quiet --locked --debug --target-dir "$repository/target" "$@"
}
install --root from-archive --path kecss-batch-*/
install --root from-git --git "file://$work/clone"

for root in from-archive from-git; do
    "$root/bin/kecss-batch" --quiet --html --out "$root/out" kecss-batch-*/examples/designs
    "$root/bin/kecss-batch" verify "$root/out"
done
echo "install: ok"
