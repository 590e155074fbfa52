#!/bin/sh
# Run a command beside a SLURM cluster of one node. It needs root, and Debian's slurm-wlm, munge
# and iproute2. The daemons live in namespaces of their own: they see no network but loopback, use
# none of the machine's SLURM settings, and end with this script.
set -eu

if [ $$ -ne 1 ]; then
    for program in slurmctld slurmd munged ip; do
        command -v $program >/dev/null ||
            { echo "$program is missing. As root: apt install slurm-wlm munge iproute2" >&2; exit 2; }
    done
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
    unshare --net --uts --pid --mount-proc --kill-child sh "$0" "$folder" "$@"
    exit
fi

folder=$1
shift
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # With 127.0.0.1 alone, the C library resolves no name for SLURM.

chmod 755 "$folder"
mkdir "$folder/state" "$folder/spool"
mungekey --create --keyfile="$folder/munge.key"
munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
    --pid-file="$folder/munge.pid" --log-file="$folder/munge.log" --seed-file="$folder/munge.seed"

export SLURM_CONF="$folder/slurm.conf"
cat > "$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=all Nodes=localhost Default=YES
CONF
slurmctld
slurmd

sinfo --version
DASK_JOBQUEUE__SLURM__INTERFACE=lo timeout 900 "$@" || { tail "$folder"/*.log; exit 1; }
