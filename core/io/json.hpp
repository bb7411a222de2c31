#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "core/io/text_file.hpp"

namespace georank {

using Json = nlohmann::ordered_json;

/// Indented text with a final newline. Bytes that are not UTF-8 are replaced.
std::string to_text(const Json& json, int indent = 2);

/// Parses a stored file of this `format`, whose format_version may be at most `newest_version`.
Json parse_stored(const TextFile& file, std::string_view format, int newest_version);

/// Looks only at the start of the file, where every release writes the format and its version.
bool is_of_later_version(const TextFile& file, std::string_view format, int version);

/// Calls `read(json)` on such a file, and turns any missing or mistyped field into an InputError.
template <class Read>
auto read_stored(const TextFile& file, std::string_view format, int newest_version,
                 const Read& read) {
  const Json json = parse_stored(file, format, newest_version);
  try {
    return with_origin(file.name + ": is damaged", [&] { return read(json); });
  } catch (const Json::exception& error) {
    reject(file.name, ": is damaged: ", printable(error.what()));
  }
}

/// Functions of a field's name and value, so that one list of fields serves writing and reading.
inline auto field_writer(Json& json) {
  return [&json](const char* name, const auto& value) { json[name] = value; };
}
inline auto field_reader(const Json& json) {
  return [&json](const char* name, auto& value) { json.at(name).get_to(value); };
}

/// Throws InputError unless the value is a whole number within bounds.
int bounded(const Json& value, int least, int most);
std::vector<int> bounded_list(const Json& list, int least, int most);

/// Throws InputError unless the value is a number from 0 to 1e100.
double bounded_amount(const Json& value);

}  // namespace georank
