#!/bin/sh
# Runs a batch as shards under GNU parallel, then merges them.
#
#     parallel.sh SHARDS NETWORKS OUT [OPTION]...
#
# For several machines that share the file system, name them in PARALLEL:
#
#     PARALLEL='--sshlogin one,two --workdir .' parallel.sh 16 networks out -k 3
#
# shellcheck disable=SC2016,SC2089,SC2090
set -eu
[ $# -ge 3 ] || { echo "usage: $0 SHARDS NETWORKS OUT [OPTION]..." >&2; exit 2; }
shards=$1 designs=$2 out=$3
shift 3

# The merge writes the index and the metrics, so it takes those options. Shards must not share a
# metrics file.
html='' metrics='' json='' count=$#
while [ "$count" -gt 0 ]; do
    case $1 in
        --metrics) metrics=${2:?--metrics needs a file}; shift; count=$((count - 1)) ;;
        --metrics=*) metrics=${1#*=} ;;
        --json) json=1 ;;
        *) set -- "$@" "$1" ;;
    esac
    shift
    count=$((count - 1))
done

# GNU parallel would replace `{1}` and the like in paths and options, so it is given only the
# number of the shard. The rest travels in a variable, quoted for the shell.
KECSS_WORDS=
for word in --out "$out" "$@" -- "$designs"; do
    quoted=$(printf '%s.' "$word" | sed "s/'/'\\\\''/g")
    KECSS_WORDS="$KECSS_WORDS '${quoted%.}'"
done
export KECSS_WORDS

log=$(mktemp)
trap 'rm -f "$log"' EXIT
seq 0 $((shards - 1)) |
    parallel --quote --env KECSS_WORDS --joblog "$log" \
        sh -c 'eval "exec kecss-batch --quiet --jobs 1 --shard $0 $KECSS_WORDS"' "{}/$shards" || true

# Pages may also have been asked for in a config file, so look for them.
[ -z "$(find "$out" -name '*.kecss.html' 2> /dev/null | head -n 1)" ] || html=1
status=0
kecss-batch report ${html:+--html} ${json:+--json} ${metrics:+--metrics "$metrics"} -- "$out" ||
    status=$?

# The merge sees only the results that were written, so a shard that failed must fail the run.
finished=$(awk -F '\t' 'NR > 1 && $7 ~ /^[01]$/ && $8 == 0 { n++ } END { print n + 0 }' "$log")
if [ "$finished" -ne "$shards" ]; then
    echo "$0: $((shards - finished)) of $shards shards failed" >&2
    exit 3
fi
exit "$status"
