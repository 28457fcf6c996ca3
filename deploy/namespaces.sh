#!/usr/bin/env bash
# Runs a study across three network namespaces of this machine, cuts a worker's link and heals it on the way, and
# compares the table with that of an undisturbed run. As root, on Linux:
#   deploy/namespaces.sh PATH/TO/episweep
#
#   one 10.77.1.2 --- 10.77.1.1 hub 10.77.2.1 --- 10.77.2.2 two        (the workers cannot reach each other)
set -euo pipefail
episweep=$(realpath "${1:?give the path of episweep}")
[ "$(id -u)" = 0 ] || { echo "Making network namespaces needs root." >&2 && exit 2; }

if ! command -v ip >/dev/null || ! command -v nft >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq iproute2 nftables >/dev/null
fi

prefix=episweep-$$
scratch=$(mktemp -d)
cd "$scratch"

clean_up() {
    local status=$?
    [ "$status" = 0 ] || tail -n 20 ./*.log >&2 || true
    jobs -p | xargs -r kill 2>/dev/null || true
    wait
    for host in hub one two; do ip netns delete "$prefix-$host" 2>/dev/null || true; done
    rm -rf "$scratch"
}
trap clean_up EXIT

connect() {
    local host=$1 net=$2
    ip -n "$prefix-hub" link add "to-$host" type veth peer name to-hub netns "$prefix-$host"
    ip -n "$prefix-hub" address add "$net.1/24" dev "to-$host"
    ip -n "$prefix-$host" address add "$net.2/24" dev to-hub
    ip -n "$prefix-hub" link set "to-$host" up
    ip -n "$prefix-$host" link set to-hub up
}

# Starts episweep on a host, for ten minutes at most, and leaves its process in $!.
start() {
    local host=$1
    shift
    ip netns exec "$prefix-$host" timeout 600 "$episweep" "$@" --key cluster.key >"$host.log" 2>&1 &
}

await() {
    for _ in $(seq 1200); do
        "$@" && return
        sleep 0.1
    done
    echo "Gave up waiting for: $*" >&2
    return 1
}

says() { [ "$(grep -c "$2" "$1.log")" -ge "${3:-1}" ]; }
stored() { "$episweep" status cluster.results --json | grep -oP '"cells_done":\s*\K\d+'; }
stored_more_than() { [ "$(stored)" -gt "$1" ]; }

for host in hub one two; do
    ip netns add "$prefix-$host"
    ip -n "$prefix-$host" link set lo up
done
connect one 10.77.1
connect two 10.77.2

cat >study.toml <<'STUDY'
model = "aids"
[sweep]
sigmaIm = { from = 0, to = 0.6, count = 60 }
Gamma2 = { from = 10, to = 60, count = 60 }
[run]
dt = 0.25
paths = 64
STUDY
"$episweep" keygen cluster.key >/dev/null

start one worker 10.77.1.1:7400 --threads 1
one=$!
start hub run study.toml --out cluster.results --threads 0 --listen 0.0.0.0:7400
hub=$!
await says one "Working on"
echo "Worker one is working. Cutting its link."

ip netns exec "$prefix-one" nft -f - <<'RULES'
table inet cut {
    chain in { type filter hook input priority 0; iifname "to-hub" drop; }
    chain out { type filter hook postrouting priority 0; oifname "to-hub" drop; }
}
RULES
await says one "Lost the coordinator"
before=$(stored)
echo "Worker one has noticed. Worker two arrives, under the address that a NAT would give it."

start two worker 10.77.2.1:7400 --threads 1 --listen 10.77.9.9:7401
two=$!
await stored_more_than "$before"
kill "$two"
wait "$two" || [ $? = 130 ]
echo "Worker two took the study from $before to $(stored) cells, and has left. Healing the link."

ip netns exec "$prefix-one" nft delete table inet cut
await says one "Working on" 2
echo "Worker one has rejoined."
wait "$hub"
wait "$one"

"$episweep" run study.toml --out local.results >local.log 2>&1
"$episweep" export cluster.results >cluster.csv
"$episweep" export local.results >local.csv
cmp cluster.csv local.csv
echo "All $(stored) cells have the same bits as in an undisturbed run."
