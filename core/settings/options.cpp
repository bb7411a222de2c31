#include "core/settings/options.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/machine/host_pattern.hpp"
#include "core/machine/machine.hpp"
#include "core/settings/values.hpp"

namespace georank {
namespace {

/// Gemini's links in GB/s: x cables; y mezzanine and cable in turn; z backplane, with a cable after
/// every eighth router.
#define GEMINI_BANDWIDTH "bandwidth=75/75,37.5/120,120,120,120,120,120,120,75"

constexpr std::array<std::string_view, 5> kPresets{
    "network=torus:25x16x24 " GEMINI_BANDWIDTH,
    "ignore-axes=4",
    "method=mj",
    "method=mj split=prime scale=on " GEMINI_BANDWIDTH,
    "method=mj split=prime scale=on box=2x2x8 " GEMINI_BANDWIDTH,
};

class Parser {
 public:
  Parser(Settings settings, std::string& error) : settings_(std::move(settings)), error_(error) {}

  Options run() {
    read("preset", [&](auto text) { apply_presets(text); });
    read_pattern();
    read_machine();
    read_method();
    read_cuts();
    read_run();
    return std::move(options_);
  }

 private:
  /// Calls `use` with the setting's value or default, if it has one.
  template <class Use>
  void read(std::string_view name, const Use& use) {
    const auto given = settings_.find(name);
    const SettingValue value =
        given != settings_.end() ? given->second
                                 : SettingValue{std::string(find_setting(name).default_value), ""};
    try {
      if (given != settings_.end() || !value.text.empty()) use(std::string_view(value.text));
    } catch (const InputError& problem) {
      if (error_.empty()) error_ = concat(value.origin, ": ", problem.what());
    }
  }

  void read_path(std::string_view name, std::string& value) {
    read(name, [&](auto text) { value = values::path(text); });
  }

  void read_switch(std::string_view name, bool& value) {
    read(name, [&](auto text) { value = values::on_or_off(text); });
  }

  /// The choices are in the order of the type's values.
  template <class Value>
  void read_choice(std::string_view name, Value& value,
                   std::initializer_list<std::string_view> choices) {
    read(name, [&](auto text) { value = static_cast<Value>(values::choice(text, choices)); });
  }

  void apply_presets(std::string_view names) {
    for (const auto name : words(names, ", +")) {
      for (const auto entry :
           words(kPresets[values::choice(name, {"gemini", "bgq", "z2_1", "z2_2", "z2_3"})])) {
        const auto parts = split(entry, "=");
        settings_.try_emplace(std::string(parts[0]),
                              SettingValue{std::string(parts[1]), concat("preset ", name)});
      }
    }
  }

  void read_pattern() {
    Order order = Order::kRow;
    read_choice("order", order, {"row", "column"});
    auto& grid = options_.grid;
    read("grid", [&](auto text) {
      grid = Grid::with_faces(values::extents(text, limits::kRanks, 0), {}, order);
    });
    read("periodic", [&](auto text) {
      if (lowercase(text) == "none") return;
      const auto periodic = values::switches(text);
      if (!grid) return;
      if (periodic.size() != grid->extents.size()) {
        reject(quote(text), " needs one value for each of the grid's ", grid->dimensions(),
               " axes");
      }
      grid->periodic = periodic;
    });
    read_path("graph", options_.graph);
    read_path("coords", options_.coords);
    read_path("profile", options_.profile);
    read_path("mapping", options_.mapping);
    read("store", [&](auto text) {
      if (values::to_switch(text).value_or(true)) options_.store = text;
    });
    read("store-size",
         [&](auto text) { options_.store_megabytes = values::positive_number(text, 1e9); });
    read("control", [&](auto text) { options_.control = values::percentage(text) / 100; });
    // A site that has misspelt its stage must not get the boldest.
    if (settings_.contains("place")) options_.placing = Placing::kNever;
    read_choice("place", options_.placing, {"auto", "never", "proven"});
    read("trial", [&](auto text) {
      options_.trial =
          static_cast<Way>(values::choice(text, {kWayNames[0], kWayNames[1], kWayNames[2]}));
    });
  }

  void read_machine() {
    read_switch("probe", options_.probes);
    read("network", [&](auto text) { options_.network = values::network(text); });
    read("wrap", [&](auto text) { options_.wrap = values::switches(text); });
    read("bandwidth", [&](auto text) { options_.bandwidths = values::bandwidths(text); });
    read("ranks-per-node",
         [&](auto text) { options_.ranks_per_node = values::integer(text, 1, limits::kRanks); });
    read("node-levels", [&](auto text) {
      const auto levels = values::extents(text, limits::kRanks);
      if (length(levels) > length(kLevelsInNode)) {
        reject(quote(text), " has more than ", length(kLevelsInNode), " levels");
      }
      options_.node_levels = levels;
    });
    read_path("nodes", options_.nodes);
    read("topology", [&](auto text) { options_.topology = text; });
    read("host-pattern", [&](auto text) {
      if (!text.empty()) check_host_pattern(std::string(text));
      options_.host_pattern = text;
    });
    read_path("hosts", options_.hosts);
  }

  void read_method() {
    Method& method = options_.method;
    MachineTransform& transform = method.machine_transform;
    read_choice("method", method.is_auto, {"mj", "auto"});
    read("effort", [&](auto text) { method.effort = values::positive_number(text, 1000); });
    read("least-gain", [&](auto text) { method.least_gain = values::percentage(text); });
    read("gpus-per-node",
         [&](auto text) { method.gpus_per_node = values::integer(text, 1, limits::kGpusPerNode); });
    read_choice("move", method.moves_whole_nodes, {"ranks", "nodes"});
    read("ignore-variables", [&](auto text) {
      for (const auto name : words(text, ", \t")) {
        if (name.find_first_of("=$;:") != std::string_view::npos) {
          reject(quote(name),
                 " is not the name of a variable; give names alone, separated by commas");
        }
        options_.ignored_variables.emplace_back(name);
      }
    });
    read_switch("shift", transform.shift);
    read_switch("scale", transform.scale);
    read("box", [&](auto text) { transform.box = values::extents(text, limits::kRouters); });
    read("ignore-axes", [&](auto text) {
      for (const auto axis : split(text, ",")) {
        transform.ignored_axes.push_back(values::integer(axis, 0, limits::kDimensions - 1));
      }
    });
    read_choice("task-transform", method.task_transform, {"none", "cube", "faces"});
  }

  void read_cuts() {
    constexpr int kMostRotations = 5040;
    CutOptions& cuts = options_.method.cuts;
    read_choice("curve", cuts.curve, {"z", "gray", "fz", "mfz", "hilbert"});
    read_choice("cuts", cuts.alternate, {"longest", "alternate"});
    read_choice("split", cuts.prime_first, {"even", "prime"});
    read("depth", [&](auto text) { cuts.depth = values::integer(text, 0, 64); });
    read("rotations", [&](auto text) {
      options_.method.rotations =
          lowercase(text) == "all" ? kMostRotations : values::integer(text, 1, kMostRotations);
    });
  }

  void read_run() {
    read_choice("format", options_.format,
                {"plain", "rankfile", "slurm", "hydra", "cray", "hydra-args"});
    read("cores-per-node",
         [&](auto text) { options_.cores_per_node = values::integer(text, 1, limits::kRanks); });
    read_choice("reorder", options_.reorder, {"none", "cart", "all"});
    read_switch("strict", options_.strict);
    read("exclude", [&](auto text) {
      for (const auto name : words(text, ", ")) options_.excluded_programs.emplace_back(name);
    });
    read_switch("traffic", options_.traffic);
    read_switch("callsites", options_.callsites);
    read_path("output", options_.output);
    read_path("spool", options_.spool);
    read("mpi", [&](auto text) {
      values::choice(text, {"openmpi", "mpich", "abi"});
      options_.mpi = lowercase(text);
    });
    read("log-level", [&](auto text) {
      values::choice(
          text, {"trace", "debug", "info", "warn", "warning", "err", "error", "critical", "off"});
      options_.log_level = lowercase(text);
    });
  }

  Settings settings_;
  std::string& error_;
  Options options_;
};

}  // namespace

bool Options::excludes(const std::string& program) const {
  return std::ranges::any_of(excluded_programs, [&](const std::string& pattern) {
    return fnmatch(pattern.c_str(), program.c_str(), 0) == 0;
  });
}

Options parse_options(const Settings& settings, std::string& error) {
  return Parser(settings, error).run();
}

Options parse_options(const Settings& settings) {
  std::string error;
  Options options = parse_options(settings, error);
  if (!error.empty()) reject(error);
  return options;
}

std::vector<std::string> idle_settings(const Settings& settings, const Options& options) {
  std::vector<std::string> messages;
  for (const auto& [name, value] : settings) {
    if (options.method.is_auto && find_setting(name).group == "With method mj") {
      messages.push_back(value.origin + " has no effect unless the method is mj");
    } else if (!options.grid && (name == "order" || name == "periodic")) {
      messages.push_back(value.origin + " has no effect without a grid");
    } else if (options.store.empty() && options.control > 0 && name == "control") {
      messages.push_back(value.origin + " has no effect without a store");
    } else if (options.store.empty() && options.placing == Placing::kProven && name == "place") {
      messages.push_back(value.origin + " places no program without a store");
    } else if (options.nodes.empty() && name == "topology") {
      messages.push_back(value.origin + " has no effect without nodes");
    }
  }
  return messages;
}

}  // namespace georank
