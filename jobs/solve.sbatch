#!/bin/bash
# One solve, a rank a core. Shortly before the wall time it stops and prints what it has.
#   sbatch --ntasks=128 jobs/solve.sbatch GRAPH [solver options]
#SBATCH --job-name=maxclique
#SBATCH --ntasks=32
#SBATCH --time=1:00:00
#SBATCH --signal=B:USR1@60

# shellcheck source=jobs/common.sh
source "${MAXCLIQUE_JOBS:-jobs}/common.sh" || exit 2
(($# >= 1)) || fail "usage: sbatch solve.sbatch GRAPH [solver options]"

solve_on_all_tasks "$@"
