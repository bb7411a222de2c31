// Apart from the rest, because Trilinos 13.2 does not compile as C++20.

#include "tests/bench/zoltan2_call.hpp"

#include <Teuchos_DefaultSerialComm.hpp>
#include <Zoltan2_TaskMapping.hpp>

namespace georank::bench {
namespace {

std::vector<double*> pointers_to(Columns& columns) {
  std::vector<double*> pointers;
  for (auto& column : columns) pointers.push_back(column.data());
  return pointers;
}

}  // namespace

std::vector<int> zoltan2_map(Columns tasks, Columns slots, int rotation,
                             int prime_first_node_size) {
  if (!Kokkos::is_initialized()) Kokkos::initialize();
  auto task_axes = pointers_to(tasks);
  auto slot_axes = pointers_to(slots);
  const auto count = static_cast<int>(tasks[0].size());
  Zoltan2::CoordinateCommunicationModel<double, double, int, Tpetra::Map<>::node_type> model(
      static_cast<int>(slots.size()), slot_axes.data(), static_cast<int>(tasks.size()),
      task_axes.data(), count, count, nullptr, nullptr);
  if (prime_first_node_size > 0) {
    model.divide_to_prime_first = true;
    model.num_ranks_per_node = prime_first_node_size;
    model.setPartArraySize(2 * static_cast<int>(std::log2(count)) + 2);
  }
  const auto comm = Teuchos::rcp(new Teuchos::SerialComm<int>());
  Teuchos::ArrayRCP<int> offsets;
  Teuchos::ArrayRCP<int> tasks_of_slots;
  Teuchos::ArrayRCP<int> slot_of_task;
  model.getMapping(rotation, Teuchos::rcp(new Zoltan2::Environment(comm)), offsets, tasks_of_slots,
                   slot_of_task, comm);
  return {slot_of_task.begin(), slot_of_task.end()};
}

}  // namespace georank::bench
