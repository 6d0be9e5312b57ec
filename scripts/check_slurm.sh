#!/usr/bin/env bash
# Runs a small study on a real one-node Slurm and again locally, and compares their tables.
#
#   scripts/check_slurm.sh [OVERLAY.yaml]
#
# Run it as root, on a machine or container that has no Slurm of its own. It needs Debian's
# slurmctld, slurmd, slurm-client, munge and iproute2, and a snakemake on the PATH that has
# snakemake-executor-plugin-slurm. The daemons listen on loopback only and are stopped on exit.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
overlay=$(realpath -e "${1:-$root/tests/workflow/tiny.yaml}")
conf=/etc/slurm/slurm.conf # jobs do not inherit SLURM_CONF, so it has to be the default place
node=$(hostname -s)
controller_port=16817
node_port=16818

fail() {
    echo "check_slurm: $*" >&2
    exit 1
}

[[ -e $conf || -L $conf ]] && fail "$conf exists, and this script touches no existing configuration"
[[ -n ${SLURM_CONF:-}${SLURM_CONF_SERVER:-} ]] && fail "the environment names an existing Slurm"
[[ $EUID == 0 ]] || fail "must run as root, to start slurmd and write $conf"
for program in munged mungekey slurmctld slurmd sbatch ss pgrep snakemake; do
    command -v "$program" >/dev/null || fail "$program is not on the PATH"
done
for daemon in slurmctld slurmd; do
    pgrep -x "$daemon" >/dev/null && fail "$daemon is already running"
done
[[ -z $(ss -Hltn "sport = :$controller_port or sport = :$node_port") ]] ||
    fail "port $controller_port or $node_port is in use"
# Slurm binds to the address of the host's name.
[[ $(getent ahostsv4 "$(hostname)") == 127.* ]] ||
    fail "$(hostname) must resolve to a loopback address in /etc/hosts"

work=$(mktemp -d)
chmod 755 "$work" # munged refuses a socket that others cannot reach
daemons=()
wrote_conf=false

clean_up() {
    local status=$?
    set +e
    if ((${#daemons[@]} == 3)); then
        timeout 10 scancel --partition=check
        for _ in {1..15}; do
            [[ -z $(timeout 5 squeue --noheader) ]] && break
            sleep 1
        done
    fi
    for ((i = ${#daemons[@]} - 1; i >= 0; i--)); do
        kill "${daemons[i]}" 2>/dev/null && wait "${daemons[i]}"
    done
    $wrote_conf && rm -f "$conf"
    if ((status == 0)); then rm -rf "$work"; else echo "check_slurm: logs are in $work" >&2; fi
    exit "$status"
}
trap clean_up EXIT
trap 'exit 130' INT TERM

mkdir -p "$work"/{state,spool,cluster,local} "$(dirname "$conf")"
wrote_conf=true
cat >"$conf" <<CONF
ClusterName=check
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=4200
PartitionName=check Nodes=$node Default=YES MaxTime=INFINITE State=UP
CONF

start() {
    "$@" >"$work/$1.log" 2>&1 &
    daemons+=($!)
}
await() {
    for _ in {1..60}; do
        "$@" 2>/dev/null && return
        sleep 0.5
    done
    fail "Slurm did not start ($*)"
}
node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }

mungekey --create --keyfile="$work/munge.key"
start munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munged.seed"
await test -S "$work/munge.socket"
start slurmctld -D
start slurmd -D -N "$node"
await node_is_idle
addresses=$(ss -Hltn "sport = :$controller_port or sport = :$node_port" | awk '{print $4}')
grep -qv '^127\.' <<<"$addresses" && fail "Slurm listens beyond loopback: $addresses"

run() {
    local place=$1
    shift
    echo "Running the study: $place"
    snakemake --snakefile "$root/Snakefile" --directory "$work/$place" --configfile "$overlay" \
        "$@" >"$work/$place.log" 2>&1 || fail "the $place run failed"
}
run local --cores 2
run cluster --profile "$root/profiles/slurm" --slurm-status-command squeue --slurm-no-account \
    --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2

submitted=$(grep -c 'has been submitted with SLURM jobid' "$work/cluster.log") ||
    fail "no job went through Slurm"
tables=("$work"/local/results/*/tables/*.csv)
diff -r "$work"/local/results/*/tables "$work"/cluster/results/*/tables || fail "the tables differ"
echo "$(sinfo --version) ran $submitted jobs; all ${#tables[@]} tables equal the local run's."
