#!/usr/bin/env bash
# A sweep as a Slurm array. UNTESTED on a cluster: only the reading of Slurm's variables has tests.
#
#     job=$(sbatch --parsable examples/sweep.sbatch examples/sweep.toml results)
#     sbatch --dependency="afterany:$job" --wrap 'tandem report results'
#
# Each task finds its shard, its processors and its memory by itself, and writes a file of its own
# into the folder, which all nodes must share. After a timeout, submit the same again.
#
#SBATCH --job-name=tandem
#SBATCH --array=0-7
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --mem=16G
#SBATCH --time=04:00:00
set -euo pipefail

exec tandem sweep "${1:?give the spec}" --out "${2:?give the folder of the results}"
