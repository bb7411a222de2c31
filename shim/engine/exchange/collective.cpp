#include "shim/engine/exchange/collective.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "core/base/numbers.hpp"
#include "shim/engine/job/job.hpp"

namespace georank::shim {
namespace {

/// Waits without spinning, so that ranks with work get the processor. Each pause is an eighth of
/// the wait so far. Returns false after `most_seconds`.
bool wait_for(MPI_Request& request, double most_seconds) {
  const double start = PMPI_Wtime();
  int is_done = 0;
  while (PMPI_Test(&request, &is_done, MPI_STATUS_IGNORE) == MPI_SUCCESS && is_done == 0) {
    const double seconds = PMPI_Wtime() - start;
    if (seconds > most_seconds) return false;
    const double microseconds = std::min(1e6 * seconds / 8, 1000.0);
    microseconds < 20 ? sched_yield() : usleep(static_cast<useconds_t>(microseconds));
  }
  return true;
}

template <class Nonblocking, class... Arguments>
void run_patiently(Nonblocking nonblocking, Arguments... arguments) {
  MPI_Request request = MPI_REQUEST_NULL;
  nonblocking(arguments..., &request);
  wait_for(request, std::numeric_limits<double>::infinity());
}

/// Open MPI's blocking collectives scale best, and it yields on a crowded node. MPICH spins
/// instead, and then each step of a collective costs a time slice.
template <class Blocking, class Nonblocking, class... Arguments>
void run([[maybe_unused]] Blocking blocking, [[maybe_unused]] Nonblocking nonblocking,
         Arguments... arguments) {
#ifdef OPEN_MPI
  blocking(arguments...);
#else
  run_patiently(nonblocking, arguments...);
#endif
}

std::vector<int> offsets_of(std::span<const int> sizes) {
  std::vector<int> offsets(sizes.size() + 1);
  std::partial_sum(sizes.begin(), sizes.end(), offsets.begin() + 1);
  return offsets;
}

}  // namespace

Collective::Collective(MPI_Comm comm) : comm_(comm) {
  PMPI_Comm_rank(comm, &rank_);
  PMPI_Comm_size(comm, &size_);
}

MPI_Comm Collective::duplicate() const {
  MPI_Comm made = MPI_COMM_NULL;
  run(PMPI_Comm_dup, PMPI_Comm_idup, comm_, &made);
  return made;
}

void Collective::broadcast(std::string& bytes, int from) const {
  // Short texts travel with their size, in one step.
  struct {
    std::size_t size;
    std::array<char, 1016> start;
  } head{bytes.size(), {}};
  bytes.copy(head.start.data(), head.start.size());
  run_patiently(PMPI_Ibcast, &head, int{sizeof head}, MPI_BYTE, from, comm_);
  bytes.resize(head.size);
  std::copy_n(head.start.begin(), std::min(head.size, head.start.size()), bytes.begin());
  constexpr std::size_t kPiece = 1 << 30;
  for (std::size_t done = head.start.size(); done < bytes.size(); done += kPiece) {
    const auto count = static_cast<int>(std::min(kPiece, bytes.size() - done));
    run(PMPI_Bcast, PMPI_Ibcast, bytes.data() + done, count, MPI_BYTE, from, comm_);
  }
}

void Collective::broadcast(std::span<int> values, int from) const {
  // A single value is a verdict, for which the others may wait long.
  if (values.size() == 1) return run_patiently(PMPI_Ibcast, values.data(), 1, MPI_INT, from, comm_);
  run(PMPI_Bcast, PMPI_Ibcast, values.data(), length(values), MPI_INT, from, comm_);
}

void Collective::minimum(std::span<double> values) const {
  run(PMPI_Allreduce, PMPI_Iallreduce, MPI_IN_PLACE, values.data(), length(values), MPI_DOUBLE,
      MPI_MIN, comm_);
}

void Collective::maximum(std::span<std::int64_t> values) const {
  run(PMPI_Allreduce, PMPI_Iallreduce, MPI_IN_PLACE, values.data(), length(values), MPI_INT64_T,
      MPI_MAX, comm_);
}

std::int64_t Collective::sum(std::int64_t value) const {
  run(PMPI_Allreduce, PMPI_Iallreduce, MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_SUM, comm_);
  return value;
}

bool Collective::agree(std::int64_t value, double most_seconds) const {
  std::array bounds{value, -value};
  MPI_Request request = MPI_REQUEST_NULL;
  PMPI_Iallreduce(MPI_IN_PLACE, bounds.data(), 2, MPI_INT64_T, MPI_MAX, comm_, &request);
  if (!wait_for(request, most_seconds)) {
    // A collective cannot be called off, so the job cannot go on without georank.
    abort_job(
        std::runtime_error("some ranks do not answer, so the shim is not preloaded on all of them; "
                           "start the program with georank run, or pass LD_PRELOAD to every node"));
  }
  return bounds[0] >= 0 && bounds[0] == -bounds[1];
}

std::string Collective::gather(std::string_view bytes) const {
  std::string all(is_root() ? bytes.size() * size_ : 0, '\0');
  run(PMPI_Gather, PMPI_Igather, bytes.data(), length(bytes), MPI_BYTE, all.data(), length(bytes),
      MPI_BYTE, 0, comm_);
  return all;
}

std::string Collective::collect(std::string_view bytes,
                                const std::function<void(int, std::string_view)>& consume) const {
  constexpr std::int64_t kRoundBytes = 32 << 20;
  const int own_size = length(bytes);
  std::int64_t largest = std::max(own_size, 1);
  maximum({&largest, 1});
  std::vector<int> sizes(is_root() ? size_ : 0);
  run(PMPI_Gather, PMPI_Igather, &own_size, 1, MPI_INT, sizes.data(), 1, MPI_INT, 0, comm_);

  const auto ranks_in_round =
      static_cast<int>(std::clamp<std::int64_t>(kRoundBytes / largest, 1, size_));
  std::string failure;
  for (int first = 0; first < size_; first += ranks_in_round) {
    const int end = std::min(size_, first + ranks_in_round);
    std::vector<int> counts(sizes.size());
    if (is_root()) std::copy(sizes.begin() + first, sizes.begin() + end, counts.begin() + first);
    const auto offsets = offsets_of(counts);
    std::string all(offsets.back(), '\0');
    run(PMPI_Gatherv, PMPI_Igatherv, bytes.data(), rank_ >= first && rank_ < end ? own_size : 0,
        MPI_BYTE, all.data(), counts.data(), offsets.data(), MPI_BYTE, 0, comm_);
    try {
      for (int rank = first; is_root() && failure.empty() && rank < end; ++rank) {
        consume(rank, std::string_view(all).substr(offsets[rank], counts[rank]));
      }
    } catch (const std::exception& error) {
      failure = error.what();
    }
  }
  return failure;
}

std::string Collective::exchange(std::string_view bytes, std::span<const int> size_for_rank) const {
  std::vector<int> size_from_rank(size_);
  run(PMPI_Alltoall, PMPI_Ialltoall, size_for_rank.data(), 1, MPI_INT, size_from_rank.data(), 1,
      MPI_INT, comm_);
  const auto sent = offsets_of(size_for_rank);
  const auto received = offsets_of(size_from_rank);
  std::string all(received.back(), '\0');
  run(PMPI_Alltoallv, PMPI_Ialltoallv, bytes.data(), size_for_rank.data(), sent.data(), MPI_BYTE,
      all.data(), size_from_rank.data(), received.data(), MPI_BYTE, comm_);
  return all;
}

}  // namespace georank::shim
