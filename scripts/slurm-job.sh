#!/usr/bin/env bash
# Submit from the checkout: sbatch [--ntasks N] scripts/slurm-job.sh GRAPH [OPTION of rank...]
# Two minutes before the time limit the ranks are told to save. Submitting the same command again resumes.
#SBATCH --job-name=pagerank
#SBATCH --ntasks=25
#SBATCH --time=01:00:00
#SBATCH --signal=TERM@120
set -euo pipefail

graph="${1:?Usage: sbatch scripts/slurm-job.sh GRAPH [OPTION...]}"
name="$(basename "$graph")"

# pmi2 loads the MPICH family, and pmix loads Open MPI.
srun --mpi="${PAGERANK_PMI:-pmi2}" --kill-on-bad-exit "${PAGERANK:-bin/pagerank}" rank "$graph" \
    --output "$name.scores.tsv" --stats "$name.run.json" --checkpoint "$name.checkpoint" "${@:2}"
