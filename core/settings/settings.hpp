#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace georank {

/// Where a setting applies. Values combine with `|`.
enum Scope : unsigned { kMap = 1, kScore = 2, kRun = 4, kEverywhere = 7, kStore = 8 };

struct Setting {
  std::string_view name;
  unsigned scopes;
  std::string_view group;
  std::string_view default_value;
  std::string_view example;
  std::string_view help;

  /// GEORANK_RANKS_PER_NODE for ranks-per-node.
  [[nodiscard]] std::string variable() const;
  /// With the default, if there is one.
  [[nodiscard]] std::string full_help() const;
  [[nodiscard]] bool is_switch() const { return default_value == "on" || default_value == "off"; }
};

/// The one table from which flags, variables, help and the manual page come.
std::span<const Setting> all_settings();

/// Throws InputError, with the nearest real name, if there is no such setting.
const Setting& find_setting(std::string_view name);

struct SettingValue {
  std::string text;
  /// The flag or variable that gave it, for messages.
  std::string origin;
};

/// The settings that were given, as text, by name.
using Settings = std::map<std::string, SettingValue, std::less<>>;

/// The GEORANK_ variables that are set, not empty, and apply in `scope`.
Settings settings_from_environment(Scope scope);

/// A message for each GEORANK_ variable that is no setting.
std::vector<std::string> misspelt_variables();

}  // namespace georank
