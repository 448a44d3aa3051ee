#!/usr/bin/env bash
# Fuzzes each reader for SECONDS (default 600), or only the TARGETs named. Needs cargo-fuzz.
#
#     fuzz/run.sh [SECONDS [TARGET...]]
set -euo pipefail
cd "$(dirname "$0")"

seconds=${1:-600}
targets=("${@:2}")
all=(fuzz_targets/*.rs)
all=("${all[@]##*/}")
all=("${all[@]%.rs}")
[ ${#targets[@]} -gt 0 ] || targets=("${all[@]}")

mkdir -p target/package
{
    cat << 'END'
package = { name = "targets", edition = "2024", metadata.cargo-fuzz = true }
dependencies = { kecss-batch-fuzz.path = "../..", libfuzzer-sys = "0.4" }
workspace = {}
END
    for target in "${all[@]}"; do
        printf '[[bin]]\nname = "%s"\npath = "../../fuzz_targets/%s.rs"\n' "$target" "$target"
    done
} > target/package/Cargo.toml

for target in "${targets[@]}"; do
    mkdir -p "corpus/$target"
    # The readers have no unsafe code, so a sanitizer would only cost time.
    cargo fuzz run --fuzz-dir target/package --sanitizer none \
        "$target" "corpus/$target" "seeds/$target" -- \
        -dict=tokens.dict -max_total_time="$seconds" -max_len=3000 -timeout=10 -rss_limit_mb=512
done
