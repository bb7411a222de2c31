#include "shim/engine/exchange/message.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>

#include "core/base/numbers.hpp"

namespace georank::shim {

// As persistent sends, these stay out of Open MPI's own count of the program's messages.
Outgoing::Outgoing(std::string_view bytes, int destination, Tag tag, MPI_Comm comm,
                   bool is_synchronous) {
  (is_synchronous ? PMPI_Ssend_init : PMPI_Send_init)(
      bytes.data(), length(bytes), MPI_BYTE, destination, static_cast<int>(tag), comm, &request_);
  PMPI_Start(&request_);
}

bool Outgoing::is_done() {
  if (request_ == MPI_REQUEST_NULL) return true;
  if (!has_ended(request_)) return false;
  PMPI_Request_free(&request_);
  return true;
}

bool Incoming::has_begun() {
  if (request_) return true;
  MPI_Message message = MPI_MESSAGE_NULL;
  MPI_Status status;
  int is_there = 0;
  // The first probe may only make MPI look at the network.
  for (int probe = 0; probe < 2 && is_there == 0; ++probe) {
    PMPI_Improbe(source_, static_cast<int>(tag_), comm_, &is_there, &message, &status);
  }
  if (is_there == 0) return false;
  int size = 0;
  PMPI_Get_count(&status, MPI_BYTE, &size);
  bytes.resize(size);
  PMPI_Imrecv(bytes.data(), size, MPI_BYTE, &message, &request_.emplace());
  return true;
}

bool Incoming::is_done() { return has_begun() && request_ && has_ended(*request_); }

bool has_ended(MPI_Request& request) {
  int flag = 0;
  PMPI_Test(&request, &flag, MPI_STATUS_IGNORE);
  return flag != 0;
}

// Each pause is an eighth of the wait so far.
void wait_until(const std::function<bool()>& is_done) {
  for (const double start = PMPI_Wtime(); !is_done();) {
    const double microseconds = std::min(1e6 * (PMPI_Wtime() - start) / 8, 1000.0);
    microseconds < 20 ? sched_yield() : usleep(static_cast<useconds_t>(microseconds));
  }
}

}  // namespace georank::shim
