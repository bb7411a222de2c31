#include "core/files/json.hpp"

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/settings/values.hpp"

namespace georank {

std::string to_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json parse_stored(const TextFile& file, std::string_view format, int newest_version) {
  // Copying a value recurses, so nesting is bounded first.
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < file.text.size(); ++i) {
    const char c = file.text[i];
    if (in_string && c == '\\') ++i;
    if (c == '"') in_string = !in_string;
    if (!in_string) {
      depth += static_cast<int>(c == '[' || c == '{') - static_cast<int>(c == ']' || c == '}');
    }
    if (depth > 32) reject(file.name, ": is damaged: it is nested too deeply");
  }
  Json json = Json::parse(file.text, nullptr, false);
  if (!json.is_object() || !json.contains("format") || json["format"] != std::string(format) ||
      !json.contains("format_version") || !json["format_version"].is_number_unsigned()) {
    reject(file.name, ": is damaged, or is not a ", format, " file");
  }
  if (json["format_version"] > newest_version) {
    reject(file.name, ": has format version ", json["format_version"].dump(),
           ", from a newer georank; this one reads up to ", newest_version);
  }
  return json;
}

int bounded(const Json& value, int least, int most) {
  if (!value.is_number_integer() || value.get<double>() < least || value.get<double>() > most) {
    reject(quote(to_text(value, -1)), " is not a whole number from ", least, " to ", most);
  }
  return value.get<int>();
}

std::vector<int> bounded_list(const Json& list, int least, int most) {
  std::vector<int> values;
  for (const Json& value : list) values.push_back(bounded(value, least, most));
  return values;
}

Json grid_to_json(const PlacedGrid& placed) {
  const Grid& grid = placed.grid;
  Json json{{"extents", grid.extents},
            {"order", grid.order == Order::kRow ? "row" : "column"},
            {"periodic", grid.periodic},
            {"stencil", Json::array()}};
  for (const StencilEntry& entry : grid.stencil) {
    json["stencil"].push_back({{"offset", entry.offset}, {"weight", entry.weight}});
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
                            entry.at("weight").get<double>()};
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

}  // namespace georank
