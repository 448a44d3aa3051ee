#!/usr/bin/env bash
# Runs pipelines/parallel.sh. Needs GNU parallel.
# shellcheck source=tests/pipelines/common.sh
source "$(dirname "$0")/common.sh"

"$repository/pipelines/parallel.sh" 4 designs "the output" --config kecss.toml > /dev/null
same_as_a_plain_run "the output"

# Shards that cannot start must fail the run, although the folder holds good results.
status=0
"$repository/pipelines/parallel.sh" 4 designs "the output" --no-such-flag &> /dev/null || status=$?
[ "$status" -eq 3 ]
echo "GNU parallel: ok"
