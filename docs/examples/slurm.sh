#!/bin/sh
# For Slurm. georank's tests run this script. Submit it as: sbatch slurm.sh ./app input
#SBATCH --nodes=2 --ntasks-per-node=8
export GEORANK_STORE=on
srun georank run -- "$@"
