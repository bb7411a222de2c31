#include "shim/engine/traffic/peers.hpp"

#include "shim/engine/traffic/neighborhood.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim::traffic {

Peers::Peers(MPI_Comm comm) : comm_(world::actual(comm)) {
  PMPI_Comm_test_inter(comm_, &is_inter_);
  PMPI_Comm_rank(comm_, &own_rank_);
  PMPI_Comm_size(comm_, &local_size_);
  size_ = local_size_;
  if (is_inter_ != 0) PMPI_Comm_remote_size(comm_, &size_);
}

int Peers::translate(int rank) const {
  if (comm_ == world::substitute) return rank;
  MPI_Group group = MPI_GROUP_NULL;
  if (comm_ == MPI_COMM_NULL) {
    PMPI_Win_get_group(window_, &group);
  } else {
    (is_inter_ != 0 ? PMPI_Comm_remote_group : PMPI_Comm_group)(comm_, &group);
  }
  MPI_Group everyone = MPI_GROUP_NULL;
  PMPI_Comm_group(world::substitute, &everyone);
  int result = MPI_UNDEFINED;
  PMPI_Group_translate_ranks(group, 1, &rank, everyone, &result);
  PMPI_Group_free(&everyone);
  PMPI_Group_free(&group);
  return result == MPI_UNDEFINED ? -1 : result;
}

const std::vector<int>& Peers::neighbors() {
  if (!neighbors_) neighbors_ = Neighborhood::of(comm_).destinations;
  return *neighbors_;
}

const std::vector<int>& Peers::partners() {
  if (partners_) return *partners_;
  partners_.emplace();
  int world_size = 0;
  PMPI_Comm_size(MPI_COMM_WORLD, &world_size);
  if (is_inter_ != 0 || size_ >= world_size || kind_of(comm_) != MPI_CART) {
    return *partners_;
  }
  constexpr int kAllUpTo = 8;
  for (int step = 1; step < size_; step = size_ <= kAllUpTo ? step + 1 : 2 * step) {
    partners_->push_back(world_rank((own_rank_ + step) % size_));
  }
  return *partners_;
}

void Directory::start_over() {
  epoch_ = handle_epoch.load(std::memory_order_relaxed);
  comms_ = {};
  windows_ = {};
}

}  // namespace georank::shim::traffic
