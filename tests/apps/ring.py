"""Each rank exchanges arrays with the rank half way round, and the sum of all is printed."""

from array import array

from mpi4py import MPI

world = MPI.COMM_WORLD
peer = (world.rank + world.size // 2) % world.size
values = array("d", [world.rank] * 20000)
for step in range(5):
    world.Sendrecv_replace(values, peer, source=peer)
    values[0] += world.rank * step
totals = world.gather(sum(values))
if world.rank == 0:
    print(totals)
