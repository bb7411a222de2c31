! Makes a 2x4 grid with reorder=true, and prints the world rank of each of its cells.
program cart
  use mpi
  implicit none
  integer :: error, grid, cell, rank, ranks(8)

  call mpi_init(error)
  call mpi_cart_create(mpi_comm_world, 2, [2, 4], [.false., .false.], .true., grid, error)
  call mpi_comm_rank(mpi_comm_world, rank, error)
  call mpi_comm_rank(grid, cell, error)
  call mpi_allgather(rank, 1, mpi_integer, ranks, 1, mpi_integer, grid, error)
  if (cell == 0) print '(8i3)', ranks
  call mpi_finalize(error)
end program
