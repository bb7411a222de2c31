#!/bin/sh
# For PBS with PALS, as on Aurora and Polaris. This script has not been run.
#PBS -l select=2
cd "$PBS_O_WORKDIR" || exit
# PALS copies the georank command to the nodes, where it finds its libraries by PATH.
export PATH="$HOME/georank-1.0.0/bin:$PATH" GEORANK_STORE=on
mpiexec -n 16 --ppn 8 georank run -- ./app input
