#!/bin/sh
# For Open MPI's mpirun, or for Hydra's mpiexec. georank's tests run this script.
# Start it as: sh mpirun.sh ./app input
# In front of the launcher, georank run also passes its variables on to the other nodes.
export GEORANK_STORE=on
georank run -- mpirun -n 16 "$@"
