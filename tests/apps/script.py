"""Observes the world from Python, which loads MPI late and outside the global symbol scope."""

from array import array

from mpi4py import MPI

world = MPI.COMM_WORLD
rank, size = world.rank, world.size
print("rank", rank)
print(world.name, world.Get_attr(MPI.TAG_UB), MPI.Comm.f2py(world.py2f()) == world)
print(world.sendrecv({"from": rank}, dest=(rank + 1) % size, source=(rank - 1) % size))
print(world.allgather(rank), world.scan([rank]), world.bcast(rank, root=2))

key = MPI.Comm.Create_keyval(copy_fn=lambda comm, _, value: (value, comm == world))
world.Set_attr(key, "kept")
copy = world.Dup()
print(copy.Get_attr(key), copy.rank, MPI.Comm.Compare(world, copy) == MPI.CONGRUENT)
copy.Free()

totals = array("i", [rank])
world.Split(rank % 2).Allreduce(MPI.IN_PLACE, totals)
print(totals, world.Create_cart([size], reorder=True).Shift(0, 1))
try:
    world.send(None, dest=size)
except MPI.Exception as error:
    print("refused:", error.Get_error_class() == MPI.ERR_RANK)
