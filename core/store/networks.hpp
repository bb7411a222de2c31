#pragma once

#include "core/files/nodes/network_file.hpp"
#include "core/store/store.hpp"

/// What probes have measured, as a store keeps it. Nothing here fails.
namespace georank {

/// The newest measurement with this MPI that covers all of the hosts, cut down to them in their
/// order. Any MPI will do if `mpi` is empty. Hosts get recabled and a cloud gives their names to
/// others, so none is older than a week.
///
/// Failing that, it gives only prices: of such a measurement of some of the hosts, or of any in a
/// store that is offered to be read, however old.
std::optional<MeasuredNetwork> recall_network(const Store& store,
                                              const std::vector<std::string>& hosts,
                                              const std::string& mpi);

/// Whether it is so new that a job need not probe again.
bool is_fresh(const MeasuredNetwork& network);

void keep_network(const Store& store, const MeasuredNetwork& network);

}  // namespace georank
