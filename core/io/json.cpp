#include "core/io/json.hpp"

namespace georank {

std::string to_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + '\n';
}

bool is_json(const TextFile& file) {
  const auto start = trim(file.text);
  return start.starts_with('{') ||
         (start.starts_with('[') && trim(start.substr(1)).starts_with('{'));
}

bool is_json_with(const TextFile& file, std::string_view name) {
  return is_json(file) && file.text.find(concat('"', name, '"')) != std::string::npos;
}

Json parse_json(const TextFile& file) {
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
  return Json::parse(file.text, nullptr, false);
}

Json parse_stored(const TextFile& file, std::string_view format, int newest_version) {
  Json json = parse_json(file);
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

bool is_of_later_version(const TextFile& file, std::string_view format, int version) {
  const auto start = words(std::string_view(file.text).substr(0, 100), "{}\":, \n");
  return start.size() > 3 && start[1] == format && start[2] == "format_version" &&
         to_integer(start[3]) > version;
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

double bounded_amount(const Json& value) {
  const auto amount = value.get<double>();
  if (amount < 0 || amount > 1e100) reject("the amount ", amount, " is out of range");
  return amount;
}

}  // namespace georank
