"""JAX numbers its processes by the launcher's variables, and mpi4py by the world."""

import sys

from mpi4py import MPI

world = MPI.COMM_WORLD


def main():
    import jax

    address = f"127.0.0.1:{sys.argv[1]}"
    jax.distributed.initialize(address, coordinator_bind_address=address)
    peer = (world.rank + world.size // 2) % world.size
    for _ in range(5):
        world.Sendrecv_replace(bytearray(200000), peer, source=peer)
    numbers = world.gather(jax.process_index())
    if world.rank == 0:
        print("shards", numbers)
    jax.distributed.shutdown()


main()
