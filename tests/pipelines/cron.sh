#!/usr/bin/env bash
# Runs pipelines/crontab under a cron daemon of its own, moved to the scratch folder and to the
# next minute. Needs root, and a BusyBox with crond, such as Debian's busybox-static.
# shellcheck source=tests/pipelines/common.sh
source "$(dirname "$0")/common.sh"

mkdir crontabs
sed -e "s|/srv/kecss|$work|g" -e "s|/usr/local/bin|$work/bin|" -e 's|^15 4 |* * |' \
    "$repository/pipelines/crontab" > "crontabs/$(id -un)"
busybox crond -f -L /dev/null -c "$work/crontabs" &
daemons+=($!)

wait_for 90 test -e kecss.prom
wait_for 5 same_as_a_plain_run out
echo "cron: ok"
