#!/usr/bin/env bash
# A coordinator on the job's first node and a worker on every node:
#   sbatch --nodes 16 slurm.sbatch study.toml
# episweep must be on PATH, and the current folder on a file system that the nodes share.
# When time runs out the coordinator saves. Submitting the same job again resumes.
#SBATCH --job-name=episweep
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=24:00:00
#SBATCH --requeue
set -euo pipefail
study=${1:?give the study file}

# Jobs that share a node must not share a port.
port=$((20000 + SLURM_JOB_ID % 10000))
key=episweep-$SLURM_JOB_ID.key
rm -f "$key"
episweep keygen "$key" >/dev/null
trap 'rm -f "$key"' EXIT

episweep run "$study" --threads 0 --listen "0.0.0.0:$port" --key "$key" &
coordinator=$!

# The study goes on when a node fails. The end of the job ends any worker that is left.
srun --no-kill --kill-on-bad-exit=0 --wait=0 --cpu-bind=none \
    episweep worker "$SLURMD_NODENAME:$port" --key "$key" &

# Slurm's SIGTERM would otherwise end this script before the coordinator has saved.
trap 'kill -TERM "$coordinator"; wait "$coordinator"' TERM
wait "$coordinator"
