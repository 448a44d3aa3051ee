#!/bin/sh
# Runs a batch as shards under GNU parallel, then merges them.
#
#     parallel.sh SHARDS DESIGNS OUT [OPTION]...
#
# For several machines that share the file system, name them in PARALLEL:
#
#     PARALLEL='--sshlogin one,two --workdir .' parallel.sh 16 designs out -k 3
set -eu
[ $# -ge 3 ] || { echo "usage: $0 SHARDS DESIGNS OUT [OPTION]..." >&2; exit 2; }
shards=$1 designs=$2 out=$3
shift 3

log=$(mktemp)
trap 'rm -f "$log"' EXIT
seq 0 $((shards - 1)) |
    parallel --quote --joblog "$log" \
        kecss-batch --quiet --jobs 1 --shard "{}/$shards" --out "$out" "$@" -- "$designs" || true

status=0
kecss-batch report "$out" || status=$?

# The merge sees only the results that were written, so a shard that failed must fail the run.
finished=$(awk -F '\t' 'NR > 1 && $7 ~ /^[01]$/ && $8 == 0 { n++ } END { print n + 0 }' "$log")
if [ "$finished" -ne "$shards" ]; then
    echo "$0: $((shards - finished)) of $shards shards failed" >&2
    exit 3
fi
exit "$status"
