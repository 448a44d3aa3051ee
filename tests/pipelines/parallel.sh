#!/usr/bin/env bash
# Runs pipelines/parallel.sh. Needs GNU parallel.
# shellcheck source=tests/pipelines/common.sh
source "$(dirname "$0")/common.sh"

odd="it's {1} {} \$x"
mv designs "$odd in"
"$repository/pipelines/parallel.sh" 4 "$odd in" "$odd" --config kecss.toml --metrics "$odd.prom" > /dev/null
same_as_a_plain_run "$odd"
[ -s "$odd/index.html" ]
grep -qx 'kecss_designs{status="solved"} 18' "$odd.prom"
mv "$odd in" designs
mv "$odd" "the output"

# Shards that cannot start must fail the run, although the folder holds good results.
status=0
"$repository/pipelines/parallel.sh" 4 designs "the output" --no-such-flag &> /dev/null || status=$?
[ "$status" -eq 3 ]
echo "GNU parallel: ok"
