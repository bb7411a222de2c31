! Observes the world from Fortran. BINDING is 1 for mpif.h, 2 for `use mpi` and 3 for mpi_f08.
#if BINDING == 3
#define HANDLE(kind) type(kind)
#define AS_INTEGER(handle) handle%MPI_VAL
#else
#define HANDLE(kind) integer
#define AS_INTEGER(handle) handle
#endif

module callbacks
#if BINDING == 3
  use mpi_f08
#elif BINDING == 2
  use mpi
#endif
  implicit none
#if BINDING == 1
  include 'mpif.h'
#endif
contains
  subroutine on_copy(comm, key, state, value, copy, is_copied, error)
    HANDLE(MPI_Comm) :: comm
    integer :: key, error
    integer(MPI_ADDRESS_KIND) :: state, value, copy
    logical :: is_copied
    print *, 'copied', comm == MPI_COMM_WORLD, key /= MPI_KEYVAL_INVALID, state, value
    copy = value + 1
    is_copied = .true.
    error = MPI_SUCCESS
  end subroutine

  subroutine on_delete(comm, key, value, state, error)
    HANDLE(MPI_Comm) :: comm
    integer :: key, error
    integer(MPI_ADDRESS_KIND) :: value, state
    print *, 'deleted', key /= MPI_KEYVAL_INVALID, state, value
#ifndef IS_openmpi
    ! Open MPI 4.1 passes junk as the communicator here.
    print *, 'from the world', comm == MPI_COMM_WORLD
#endif
    error = MPI_SUCCESS
  end subroutine

  subroutine on_error(comm, code)
    HANDLE(MPI_Comm) :: comm
    integer :: code
    print *, 'handled', comm == MPI_COMM_WORLD, code == MPI_ERR_OTHER
  end subroutine
end module

program binding
  use callbacks
  implicit none
  interface
    integer function rank_seen_from_c(comm) bind(c)
      integer, value :: comm
    end function
  end interface
  integer :: rank, size, error, provided

  call mpi_init_thread(MPI_THREAD_SINGLE, provided, error)
  call mpi_comm_rank(MPI_COMM_WORLD, rank, error)
  call mpi_comm_size(MPI_COMM_WORLD, size, error)
  print '(a, i0)', 'rank ', rank
  print *, 'from C', rank_seen_from_c(AS_INTEGER(MPI_COMM_WORLD))
  call identity()
  call messages()
  call windows_and_files()
  call mpi_finalize(error)

contains

  subroutine identity()
    HANDLE(MPI_Comm) :: copy
    HANDLE(MPI_Errhandler) :: handler
    integer(MPI_ADDRESS_KIND) :: value
    character(MPI_MAX_OBJECT_NAME) :: name
    integer :: key, length, relation
    logical :: is_set

    call mpi_comm_get_name(MPI_COMM_WORLD, name, length, error)
    print *, name(1:length)
    call mpi_comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, value, is_set, error)
    print *, 'tag bound', is_set, value
    call mpi_comm_create_keyval(on_copy, on_delete, key, 7_MPI_ADDRESS_KIND, error)
    call mpi_comm_set_attr(MPI_COMM_WORLD, key, 41_MPI_ADDRESS_KIND, error)
    call mpi_comm_dup(MPI_COMM_WORLD, copy, error)
    call mpi_comm_get_attr(copy, key, value, is_set, error)
    print *, 'on the copy', is_set, value
    call mpi_comm_get_attr(copy, MPI_TAG_UB, value, is_set, error)
    print *, 'tag bound of the copy', is_set, value >= 32767
    call mpi_comm_compare(copy, MPI_COMM_WORLD, relation, error)
    print *, 'congruent', relation == MPI_CONGRUENT, rank_seen_from_c(AS_INTEGER(copy))
    call mpi_comm_free(copy, error)
    call mpi_comm_delete_attr(MPI_COMM_WORLD, key, error)
    call mpi_comm_create_errhandler(on_error, handler, error)
    call mpi_comm_set_errhandler(MPI_COMM_WORLD, handler, error)
    call mpi_comm_call_errhandler(MPI_COMM_WORLD, MPI_ERR_OTHER, error)
  end subroutine

  ! To the next rank go 12 bytes in 3 messages, 8 by alltoallv and 4 by a neighbourhood collective.
  subroutine messages()
    HANDLE(MPI_Comm) :: ring
    HANDLE(MPI_Request) :: request
    integer :: next, previous, value, i, own(2), pair(2), counts(size), receive_counts(size), offsets(size)

    next = mod(rank + 1, size)
    previous = mod(rank + size - 1, size)
    call mpi_sendrecv(rank, 1, MPI_INTEGER, next, 0, value, 1, MPI_INTEGER, previous, 0, &
                      MPI_COMM_WORLD, MPI_STATUS_IGNORE, error)
    print *, 'received', value
    call mpi_send_init(rank, 1, MPI_INTEGER, next, 1, MPI_COMM_WORLD, request, error)
    do i = 1, 2
      call mpi_start(request, error)
      call mpi_recv(value, 1, MPI_INTEGER, MPI_ANY_SOURCE, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE, error)
      call mpi_wait(request, MPI_STATUS_IGNORE, error)
      print *, 'persistent', value
    end do
    call mpi_request_free(request, error)
    value = rank
    call mpi_scan(MPI_IN_PLACE, value, 1, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD, error)
    print *, 'scan', value
    counts(rank + 1) = rank
    call mpi_allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, counts, 1, MPI_INTEGER, MPI_COMM_WORLD, error)
    print *, 'gathered', counts

    own = rank
    offsets = 0
    counts = merge(2, 0, [(i, i = 0, size - 1)] == next)
    receive_counts = merge(2, 0, [(i, i = 0, size - 1)] == previous)
    call mpi_alltoallv(own, counts, offsets, MPI_INTEGER, pair, receive_counts, offsets, MPI_INTEGER, &
                       MPI_COMM_WORLD, error)
    print *, 'alltoallv', pair
    call mpi_cart_create(MPI_COMM_WORLD, 1, [size], [.true.], .false., ring, error)
    call mpi_neighbor_alltoallv(own, [0, 1], [0, 0], MPI_INTEGER, pair, [1, 0], [0, 1], MPI_INTEGER, ring, error)
    print *, 'neighbour', pair(1)
    call mpi_comm_free(ring, error)
  end subroutine

  ! To the next rank go 4 bytes by a put.
  subroutine windows_and_files()
    HANDLE(MPI_Win) :: window
    HANDLE(MPI_File) :: file
    integer, volatile :: exposed(4)
    integer :: first

    exposed = -1
    call mpi_win_create(exposed, 16_MPI_ADDRESS_KIND, 4, MPI_INFO_NULL, MPI_COMM_WORLD, window, error)
    call mpi_win_fence(0, window, error)
    call mpi_put(rank, 1, MPI_INTEGER, mod(rank + 1, size), 0_MPI_ADDRESS_KIND, 1, MPI_INTEGER, window, error)
    call mpi_win_fence(0, window, error)
    call mpi_win_free(window, error)
    print *, 'put', exposed(1)
    call mpi_file_open(MPI_COMM_WORLD, 'ordered.bin', MPI_MODE_CREATE + MPI_MODE_RDWR + MPI_MODE_DELETE_ON_CLOSE, &
                       MPI_INFO_NULL, file, error)
    call mpi_file_write_ordered(file, rank, 1, MPI_INTEGER, MPI_STATUS_IGNORE, error)
    call mpi_file_sync(file, error)
    call mpi_barrier(MPI_COMM_WORLD, error)
    call mpi_file_read_at(file, 0_MPI_OFFSET_KIND, first, 1, MPI_INTEGER, MPI_STATUS_IGNORE, error)
    call mpi_file_close(file, error)
    print *, 'first in the file', first
  end subroutine

end program
