#!/bin/sh
#SBATCH --job-name=kecss-merge
#SBATCH --output=kecss-%j-merge.log
#SBATCH --time=00:30:00
#
# Runs once every task of the array has ended: builds the summaries and pages, and checks them.
marks=$1 shards=$2 out=$3

finished=$(find "$marks" -type f | wc -l)
rm -r "$marks"

kecss-batch report --html "$out"
status=$?
kecss-batch verify "$out" || exit

# The merge sees only the results that were written, so a task that failed must fail the job.
if [ "$finished" -ne "$shards" ]; then
    echo "$((shards - finished)) of $shards shards failed: see their logs" >&2
    exit 3
fi
[ "$status" -le 1 ] || exit "$status"
