#!/usr/bin/env bash
# Fuzzes each reader for SECONDS (default 600), or only the TARGETs named. Needs cargo-fuzz.
#
#     fuzz/run.sh [SECONDS [TARGET...]]
set -euo pipefail
cd "$(dirname "$0")"

seconds=${1:-600}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(graphml dimacs csv networkx)

for target in "${targets[@]}"; do
    mkdir -p "corpus/$target"
    # The readers have no unsafe code, so a sanitizer would only cost time.
    cargo fuzz run --sanitizer none "$target" "corpus/$target" "seeds/$target" -- \
        -dict=tokens.dict -max_total_time="$seconds" -max_len=3000 -timeout=10 -rss_limit_mb=512
done
