#!/bin/sh
# Submits a batch as a Slurm job array, and a merge that waits for it. Prints the merge's job id.
#
#     submit.sh SHARDS NETWORKS OUT [OPTION]...
#
# NETWORKS and OUT must be on a file system that all nodes share.
set -eu
[ $# -ge 3 ] || { echo "usage: $0 SHARDS NETWORKS OUT [OPTION]..." >&2; exit 2; }
shards=$1 designs=$2 out=$3
shift 3
here=$(dirname "$0")

mkdir -p "$out"
marks=$(mktemp -d "$out/.slurm-XXXXXX")
array=$(sbatch --parsable --array "0-$((shards - 1))" \
    "$here/shard.sbatch" "$marks" "$shards" --out "$out" "$@" -- "$designs")
sbatch --parsable --dependency "afterany:${array%%;*}" "$here/merge.sbatch" "$marks" "$shards" "$out"
