! Exchanges the six faces of a block, and counts the halo values that differ from the global field.
function ghost_exchange(extents, rank_in_c, n) result(wrong) bind(c)
  use, intrinsic :: iso_c_binding, only: c_int
  implicit none
  include 'mpif.h'
  integer(c_int), intent(in) :: extents(3)
  integer(c_int), value :: rank_in_c, n
  integer(c_int) :: wrong
  integer :: comm, rank, error, place(3), strides(3), axis, side, peer, count, requests(12)
  double precision, asynchronous :: sent(n * n, -1:1, 3), received(n * n, -1:1, 3)

  call mpi_comm_dup(mpi_comm_world, comm, error)
  call mpi_comm_rank(mpi_comm_world, rank, error)
  strides = [1, extents(1), extents(1) * extents(2)]
  place = mod(rank / strides, extents)
  wrong = merge(0, 1, rank == rank_in_c)
  count = 0
  do axis = 1, 3
    do side = -1, 1, 2
      if (.not. has_neighbor()) cycle
      peer = rank + side * strides(axis)
      sent(:, side, axis) = layer(merge(1, n, side < 0))
      call mpi_irecv(received(1, side, axis), n * n, mpi_double_precision, peer, axis, comm, &
                     requests(count + 1), error)
      call mpi_isend(sent(1, side, axis), n * n, mpi_double_precision, peer, axis, comm, &
                     requests(count + 2), error)
      count = count + 2
    end do
  end do
  call mpi_waitall(count, requests, mpi_statuses_ignore, error)
  do axis = 1, 3
    do side = -1, 1, 2
      if (.not. has_neighbor()) cycle
      wrong = wrong + sum(merge(1, 0, abs(received(:, side, axis) - layer(merge(0, n + 1, side < 0))) > 0))
    end do
  end do
  call mpi_allreduce(mpi_in_place, wrong, 1, mpi_integer, mpi_sum, mpi_comm_world, error)
  call mpi_comm_free(comm, error)

contains

  logical function has_neighbor()
    has_neighbor = place(axis) + side >= 0 .and. place(axis) + side < extents(axis)
  end function

  ! The global field on the plane of this block that lies at `depth` along the axis.
  function layer(depth)
    integer, intent(in) :: depth
    double precision :: layer(n * n)
    integer :: i, cell(3)
    do i = 0, n * n - 1
      cell = place * n + cshift([depth, mod(i, n) + 1, i / n + 1], 1 - axis)
      layer(i + 1) = cell(1) + 1d3 * cell(2) + 1d6 * cell(3)
    end do
  end function

end function
