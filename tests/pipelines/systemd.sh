#!/usr/bin/env bash
# Has systemd check the units of pipelines/systemd, and runs the service's command line with an
# empty environment. Needs systemd-analyze, but no running systemd.
# shellcheck source=tests/pipelines/common.sh
source "$(dirname "$0")/common.sh"

for unit in "$repository"/pipelines/systemd/*; do
    sed -e "s|/srv/kecss|$work|g" -e "s|/usr/local/bin|$work/bin|" "$unit" > "${unit##*/}"
done
# An unknown key is only a warning to it.
complaints=$(systemd-analyze verify ./kecss-batch.service ./kecss-batch.timer 2>&1)
[ -z "$complaints" ] || { echo "$complaints" >&2; exit 1; }

read -ra command < <(sed -n 's/^ExecStart=//p' kecss-batch.service)
env -i "${command[@]}" > /dev/null
same_as_a_plain_run out
echo "systemd: ok"
