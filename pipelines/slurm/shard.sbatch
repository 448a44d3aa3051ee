#!/bin/sh
#SBATCH --job-name=kecss-shard
#SBATCH --output=kecss-%A-%a.log
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --requeue
#
# One task of the array that submit.sh starts. A task that is requeued skips what it has done.
marks=$1 shards=$2
shift 2

kecss-batch --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}" "$@"
status=$?
# Status 1 means that a network is infeasible. That is an answer, so the task has not failed.
[ "$status" -le 1 ] || exit "$status"
touch "$marks/$SLURM_ARRAY_TASK_ID"
