! A plugin in Fortran. It has a copy of its own of the common block behind MPI_IN_PLACE.
subroutine observe() bind(C)
  use mpi
  implicit none
  integer :: error, rank, profiled, ranks, values(64)

  call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)
  call PMPI_Comm_rank(MPI_COMM_WORLD, profiled, error)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, error)
  values(rank + 1) = 10 + profiled
  call MPI_Allgather(MPI_IN_PLACE, 1, MPI_DATATYPE_NULL, values, 1, MPI_INTEGER, MPI_COMM_WORLD, error)
  print *, rank, values(1:ranks)
  flush (6)
end subroutine

subroutine start() bind(C)
  use mpi
  implicit none
  integer :: error, rank

  call MPI_Init(error)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)
  print '(a, i0)', 'rank ', rank
  flush (6)
end subroutine
