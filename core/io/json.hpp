#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "core/io/text_file.hpp"

namespace georank {

using Json = nlohmann::ordered_json;

/// Indented text with a final newline. Bytes that are not UTF-8 are replaced.
std::string to_text(const Json& json, int indent = 2);

/// Whether the file starts as an object or a list of objects does, and whether it also has this
/// name in it.
bool is_json(const TextFile& file);
bool is_json_with(const TextFile& file, std::string_view name);

/// The result is discarded if the text is no JSON.
Json parse_json(const TextFile& file);

/// Returns `read()`, and turns any missing or mistyped field into an InputError.
template <class Read>
auto with_json_origin(const std::string& origin, const Read& read) {
  try {
    return with_origin(origin, read);
  } catch (const Json::exception& error) {
    reject(origin, ": ", printable(error.what()));
  }
}

/// Calls `read(json)` on another program's file.
template <class Read>
auto read_json(const TextFile& file, const Read& read) {
  const Json json = parse_json(file);
  if (json.is_discarded()) reject(file.name, ": is not valid JSON");
  return with_json_origin(file.name, [&] { return read(json); });
}

/// Parses a stored file of this `format`, whose format_version may be at most `newest_version`.
Json parse_stored(const TextFile& file, std::string_view format, int newest_version);

/// Looks only at the start of the file, where every release writes the format and its version.
bool is_of_later_version(const TextFile& file, std::string_view format, int version);

/// Calls `read(json)` on such a file.
template <class Read>
auto read_stored(const TextFile& file, std::string_view format, int newest_version,
                 const Read& read) {
  const Json json = parse_stored(file, format, newest_version);
  return with_json_origin(file.name + ": is damaged", [&] { return read(json); });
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
