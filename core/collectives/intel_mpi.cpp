// Intel MPI chooses by tables for each processor and fabric, which are not published. These calls
// went node by node, whatever the order of the ranks, in every measurement with two such tables.

#include "core/collectives/choice.hpp"

namespace georank {

bool intel_mpi_works_by_node(const CallShape& call) {
  using stages::kKiB;
  if (!call.form.is_blocking || call.variant.has_user_op) return false;
  switch (call.form.operation) {
    case Operation::kBarrier:
      return true;
    case Operation::kAllreduce:
      return call.bytes <= 4 * kKiB;
    case Operation::kBcast:
      return call.size >= 8 && call.bytes >= 64 * kKiB && call.bytes < 256 * kKiB;
    default:
      return false;
  }
}

}  // namespace georank
