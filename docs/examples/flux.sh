#!/bin/sh
# For Flux. This script has not been run. Submit it as: flux batch flux.sh
# flux: --nodes=2
export GEORANK_STORE=on
flux run --nodes=2 --ntasks=16 georank run -- ./app input
