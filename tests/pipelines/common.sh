# shellcheck shell=bash
# Sourced by the checks of the recipes: a scratch folder with designs, and a plain run to compare
# with. KECSS_BATCH names the binary; the default is the debug build.
set -euo pipefail
repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
binary=$(realpath "${KECSS_BATCH:-$repository/target/debug/kecss-batch}")
work=$(mktemp -d)
daemons=()

clean_up() {
    if [ ${#daemons[@]} -gt 0 ]; then
        kill "${daemons[@]}" || true
        wait "${daemons[@]}" || true
    fi
    rm -rf "$work"
}
trap clean_up EXIT

mkdir "$work/bin" "$work/designs"
ln -s "$binary" "$work/bin/kecss-batch"
export PATH=$work/bin:$PATH
cd "$work"
for folder in core access "other sites"; do
    cp -r "$repository/examples/designs" "designs/$folder"
done
cp "$repository/pipelines/kecss.toml" .
kecss-batch -q --config kecss.toml --out expected designs

# Fails unless the folder has the plain run's annotated files, a summary of them all, and no fault.
same_as_a_plain_run() {
    diff -r -x '.*' -x '*.kecss.*' -x 'kecss-summary.*' -x index.html expected "$1"
    diff <(cut -d , -f 1-25 expected/kecss-summary.csv) <(cut -d , -f 1-25 "$1/kecss-summary.csv")
    kecss-batch verify -q "$1"
}

# wait_for SECONDS COMMAND...
wait_for() {
    local deadline=$((SECONDS + $1))
    shift
    until "$@"; do
        [ "$SECONDS" -lt "$deadline" ] || { echo "gave up waiting for: $*" >&2; return 1; }
        sleep 0.5
    done
}
