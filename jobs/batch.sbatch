#!/bin/bash
# Many graphs, handed out over the ranks. ROWS gets a row for each: CSV for .csv, else JSON lines.
# Submitting it again goes on with those that have no row.
#   sbatch --ntasks=128 jobs/batch.sbatch ROWS INPUT... [solver options]
#SBATCH --job-name=maxclique-batch
#SBATCH --ntasks=32
#SBATCH --time=1:00:00
#SBATCH --signal=B:USR1@60

# shellcheck source=jobs/common.sh
source "${MAXCLIQUE_JOBS:-jobs}/common.sh" || exit 2
(($# >= 2)) || fail "usage: sbatch batch.sbatch ROWS INPUT... [solver options]"
rows=$1
shift

run_on_all_tasks batch "$@" --output "$rows" --checkpoint "$rows.ckpt"
