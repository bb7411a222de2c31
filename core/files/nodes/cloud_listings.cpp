// The listings of clouds and of Flux that are no plain tables.

#include <algorithm>

#include "core/files/nodes/nodes_file.hpp"
#include "core/io/hostlist.hpp"
#include "core/io/json.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

HostTable empty_tree(const TextFile& file) {
  return {file.name, NetworkSpec{NetworkKind::kTree, {}, {}}, {}};
}

void add_block(std::string_view name, std::string_view size, const std::string& hostlist, int line,
               HostTable& table) {
  const auto hosts = expand_hostlist(hostlist, limits::kHosts - length(table.places));
  if (to_integer(size) != length(hosts)) {
    reject("lists ", hosts.size(), " nodes, but gives the size ", quote(size));
  }
  for (const std::string& host : hosts) table.places.push_back({host, {std::string(name)}, line});
}

}  // namespace

HostTable read_flux_graph(const TextFile& file) {
  return read_json(file, [&](const Json& json) {
    HostTable table = empty_tree(file);
    const Json& holder = json.contains("scheduling") ? json["scheduling"] : json;
    for (const Json& vertex : holder.at("graph").at("nodes")) {
      const Json& metadata = vertex.at("metadata");
      if (metadata.at("type") != "node") continue;
      const auto path = metadata.at("paths").at("containment").get<std::string>();
      const auto names = words(path, "/");
      if (names.size() < 2) reject(quote(path), " is not the path of a node in a cluster");
      table.places.push_back({std::string(names.back()), {names.begin(), names.end() - 1}});
    }
    if (table.places.empty()) reject("lists no nodes");
    return table;
  });
}

HostTable read_azure_json(const TextFile& file) {
  return read_json(file, [&](const Json& json) {
    HostTable table = empty_tree(file);
    table.level_names = {"block"};
    for (const Json& block : json.is_array() ? json : json.at("blocks")) {
      const auto name = block.at("blockname").get<std::string>();
      const auto hosts = block.at("nodelist").get<std::vector<std::string>>();
      with_origin("block " + quote(name),
                  [&] { add_block(name, block.at("size").dump(), join(hosts, ","), 0, table); });
    }
    if (table.places.empty()) reject("lists no hosts");
    return table;
  });
}

HostTable read_aws_topology(const TextFile& file) {
  return read_json(file, [&](const Json& json) {
    if (!json.value("NextToken", Json()).is_null())
      reject("is only one page of the listing, since it has a NextToken");
    HostTable table = empty_tree(file);
    for (const Json& instance : json.at("Instances")) {
      table.places.push_back({instance.at("InstanceId").get<std::string>(),
                              instance.at("NetworkNodes").get<std::vector<std::string>>()});
      const HostPlace& place = table.places.back();
      if (place.labels.empty() || place.labels.size() != table.places[0].labels.size()) {
        reject(quote(place.host), " has ", place.labels.size(),
               " NetworkNodes, and the first instance ", table.places[0].labels.size());
      }
    }
    if (table.places.empty()) reject("lists no instances");
    return table;
  });
}

bool is_azure_header(std::string_view line) {
  const auto cells = split(line, "|");
  return cells.size() == 3 && column_name(cells[0]) == "block name" &&
         column_name(cells[1]) == "size" && column_name(cells[2]) == "nodes";
}

HostTable read_azure_blocks(const TextFile& file) {
  HostTable table = empty_tree(file);
  table.level_names = {"block"};
  for_each_line(file.text, [&](int number, std::string_view line) {
    const auto cells = split(line.substr(0, line.find('#')), "|");
    const bool is_ruler = line.find_first_not_of("-+=| ") == std::string_view::npos;
    if (cells.size() < 2 || is_ruler || is_azure_header(line)) return;
    with_origin(file.at(number), [&] {
      if (cells.size() != 3) reject("expected a block's name, its size and its nodes");
      add_block(trim(cells[0]), trim(cells[1]), join(words(cells[2], " \t,"), ","), number, table);
    });
  });
  if (table.places.empty()) reject(file.name, ": lists no hosts");
  return table;
}

}  // namespace georank
