#include "core/files/profile_json.hpp"

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/settings/values.hpp"

namespace georank {
namespace {

/// In the order of MpiRelease.
const std::initializer_list<std::string_view> kReleaseNames{"openmpi-4.1", "openmpi-5.0",
                                                            "mpich-4"};

}  // namespace

Json grid_to_json(const PlacedGrid& placed) {
  const Grid& grid = placed.grid;
  Json json{{"extents", grid.extents},
            {"order", grid.order == Order::kRow ? "row" : "column"},
            {"periodic", grid.periodic},
            {"stencil", Json::array()}};
  for (const StencilEntry& entry : grid.stencil) {
    json["stencil"].push_back({{"offset", entry.offset}, {"weight", entry.weight}});
    if (entry.messages > 0) json["stencil"].back()["messages"] = entry.messages;
  }
  if (!placed.ranks.empty()) json["ranks"] = placed.ranks;
  return json;
}

PlacedGrid grid_from_json(const Json& json, int ranks) {
  Grid grid{
      bounded_list(json.at("extents"), 1, ranks),
      json.at("periodic").get<std::vector<bool>>(),
      static_cast<Order>(values::choice(json.at("order").get<std::string>(), {"row", "column"})),
      {}};
  if (grid.extents.empty() || grid.dimensions() > limits::kDimensions ||
      product(grid.extents) > ranks || grid.periodic.size() != grid.extents.size() ||
      std::ssize(json.at("stencil")) * grid.size() > limits::kEdges) {
    reject("the grid does not fit ", ranks, " ranks");
  }
  for (const Json& entry : json.at("stencil")) {
    const StencilEntry read{bounded_list(entry.at("offset"), -1, 1),
                            entry.at("weight").get<double>(),
                            bounded_amount(entry.value("messages", Json(0)))};
    if (read.offset.size() != grid.extents.size() || read.weight <= 0 || read.weight > 1e100) {
      reject("the stencil does not fit the grid");
    }
    grid.stencil.push_back(read);
  }
  PlacedGrid placed{grid, bounded_list(json.value("ranks", Json::array()), 0, ranks - 1)};
  auto sorted = placed.ranks;
  std::ranges::sort(sorted);
  if (!sorted.empty() &&
      (length(sorted) != grid.size() || std::ranges::adjacent_find(sorted) != sorted.end())) {
    reject("the grid needs one rank in each cell");
  }
  return placed;
}

Json hints_to_json(const GridHints& hints) {
  Json json{{"dims_create", hints.calls_dims_create},
            {"open_mpi", hints.is_open_mpi},
            {"numbers", Json::array()}};
  for (const auto& [anchor, value] : hints.numbers) json["numbers"].push_back({anchor, value});
  return json;
}

GridHints hints_from_json(const Json& json) {
  GridHints hints{{}, json.at("dims_create").get<bool>(), json.at("open_mpi").get<bool>()};
  for (const Json& number : json.at("numbers")) {
    if (!number.at(0).is_number_unsigned()) reject("a number's anchor is not a hash");
    hints.numbers.push_back(
        {number[0].get<std::uint64_t>(), bounded(number.at(1), 1, limits::kRanks)});
  }
  return hints;
}

Json library_to_json(const MpiLibrary& library) {
  Json json{{"like", kReleaseNames.begin()[static_cast<int>(library.release)]},
            {"sees_nodes", library.sees_nodes},
            {"unsure", Json::array()}};
  for (int form = 0; form < CollectiveForm::kCount; ++form) {
    if (library.unsure[form]) json["unsure"].push_back(CollectiveForm::numbered(form).name());
  }
  if (library.is_untuned_intel) json["intel_mpi"] = true;
  return json;
}

MpiLibrary library_from_json(const Json& file) {
  if (!file.contains("algorithms")) return MpiLibrary::of_family(file.at("mpi").get<std::string>());
  const Json& json = file["algorithms"];
  MpiLibrary library{
      static_cast<MpiRelease>(values::choice(json.at("like").get<std::string>(), kReleaseNames)),
      json.at("sees_nodes").get<bool>()};
  library.is_untuned_intel = json.value("intel_mpi", false);
  for (const Json& name : json.at("unsure")) {
    const CollectiveForm form = CollectiveForm::of(name.get<std::string>());
    if (form.operation == Operation::kOther)
      reject(quote(name.get<std::string>()), " is no collective");
    library.unsure[form.number()] = true;
  }
  return library;
}

Json seconds_to_json(const Seconds& seconds) {
  return {{"run", seconds.run},
          {"mpi_mean", seconds.mpi_mean},
          {"mpi_least", seconds.mpi_least},
          {"mpi_most", seconds.mpi_most}};
}

Seconds seconds_from_json(const Json& json) {
  const auto read = [&](const char* name) {
    const auto seconds = json.at(name).get<double>();
    if (seconds < 0 || seconds > 1e12) reject("a time is out of range");
    return seconds;
  };
  return {read("run"), read("mpi_mean"), read("mpi_least"), read("mpi_most")};
}

Json wires_to_json(const Wires& wires) {
  return {{"bytes", wires.bytes}, {"nodes", wires.nodes}, {"written_bytes", wires.written_bytes}};
}

Wires wires_from_json(const Json& json) {
  return {bounded_amount(json.at("bytes")), bounded(json.at("nodes"), 1, limits::kRanks),
          bounded_amount(json.at("written_bytes"))};
}

}  // namespace georank
