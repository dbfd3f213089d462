#!/bin/bash
# Usage: slurm.sh PROGRAM
# Starts a private one-node Slurm, runs a sweep through tools/slurm-sweep, and requires the same
# bytes as from one process. Exits 77 if Slurm is not installed.
set -euo pipefail
PATH=$PATH:/usr/sbin
for program in munged mungekey slurmctld slurmd sbatch; do
    command -v $program >/dev/null || { echo "SKIPPED: the Slurm test, as $program is absent" && exit 77; }
done
WEIR=$(realpath "$1") source=$(realpath "$(dirname "$0")/..") work=$(mktemp -d) host=$(hostname -s)
export WEIR SLURM_CONF=$work/slurm.conf
finish() {
    local status=$?
    ((status == 0)) || tail -n 15 "$work"/*.log "$work"/*.shards/*.log
    kill $(jobs -p) 2>/dev/null || true
    wait
    rm -rf "$work"
    exit $status
}
trap finish EXIT
await() {
    for _ in {1..240}; do eval "$1" && return; sleep 0.5; done
    echo "gave up waiting for: $1" >&2 && return 1
}

cd "$work" && chmod 755 . && mkdir state spool
port=$((20000 + $$ % 10000))
cat >slurm.conf <<END
ClusterName=weir
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MaxArraySize=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
END
mungekey --create --keyfile munge.key
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munged.pid" --seed-file "$work/munge.seed" >munged.log 2>&1 &
await '[ -S munge.socket ]'
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N "$host" >slurmd.log 2>&1 &
await '[ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ]'

sweep=("$source/scenarios/villamizar10/scenario.ini" --vary traffic.scale=0.5,1,2
    --vary 'traffic.packet_size=500 B,1000 B' --set simulation.packets=100000)
"$source/tools/slurm-sweep" 3 "90%a load" "${sweep[@]}"
await '[ -z "$(squeue --noheader)" ]'
"$WEIR" sweep "${sweep[@]}" --quiet --no-report -o alone
cmp alone/sweep.csv "90%a load/sweep.csv"
echo "Three shards in two arrays under Slurm gave the same sweep.csv as one process."
