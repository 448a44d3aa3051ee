#!/usr/bin/env bash
# Runs pipelines/slurm on a Slurm cluster of two nodes that lives in the scratch folder and listens
# on loopback alone. Needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
# shellcheck source=tests/pipelines/common.sh
source "$(dirname "$0")/common.sh"

port=${KECSS_SLURM_PORT:-26817}
chmod 755 "$work"
mkdir -m 755 munge state spool-n1 spool-n2
(umask 077 && head -c 128 /dev/urandom > munge/key)
munged --foreground --socket "$work/munge/socket" --key-file "$work/munge/key" \
    --pid-file "$work/munge/pid" --seed-file "$work/munge/seed" 2> munge/log &
daemons+=($!)
wait_for 10 test -S munge/socket

export SLURM_CONF=$work/slurm.conf
cat > "$SLURM_CONF" <<CONF
ClusterName=kecss
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge/socket
SlurmUser=root
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmctldPidFile=$work/slurmctld.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdSpoolDir=$work/spool-%n
SlurmdPidFile=$work/slurmd-%n.pid
SlurmdLogFile=$work/slurmd-%n.log
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 Port=$((port + 1)) CPUs=1
NodeName=n2 NodeHostname=localhost NodeAddr=127.0.0.1 Port=$((port + 2)) CPUs=1
PartitionName=main Nodes=n1,n2 Default=YES State=UP
CONF
# Slurm listens on the address of the host's name.
case $(getent ahostsv4 "$(hostname)") in
    127.*) ;;
    *) echo "the host's name must resolve to loopback" >&2; exit 1 ;;
esac
slurmctld -D &> /dev/null &
daemons+=($!)
for node in n1 n2; do
    slurmd -D -N "$node" &> /dev/null &
    daemons+=($!)
done

both_nodes_idle() { [ "$(sinfo --noheader --states idle --format %D)" = 2 ]; }
queue_empty() { [ -z "$(squeue --noheader)" ]; }
ended_with() { grep -q " ExitCode=$2:0" <<< "$(scontrol show job "$1")"; }
wait_for 60 both_nodes_idle

merge=$("$repository/pipelines/slurm/submit.sh" 4 designs out --config kecss.toml)
wait_for 180 queue_empty
ended_with "$merge" 0
same_as_a_plain_run out
test -e out/index.html
nodes=$(squeue --noheader --states all --name kecss-shard --format %N | sort -u | xargs)
[ "$nodes" = "n1 n2" ]

# Tasks that cannot start must fail the merge, although the folder holds good results.
merge=$("$repository/pipelines/slurm/submit.sh" 2 designs out --no-such-flag)
wait_for 180 queue_empty
ended_with "$merge" 3
echo "Slurm: ok, on $nodes"
