// Writes the manual page: a template, with the table of settings in the place of one line.

#include <iostream>

#include "core/io/output_file.hpp"
#include "core/io/text_file.hpp"
#include "core/settings/settings.hpp"

namespace georank {
namespace {

std::string as_roff(std::string_view text) {
  const std::string escaped = join(split(text, "\\"), "\\e");
  return join(split(escaped, "-"), "\\-");
}

std::string settings_as_roff() {
  std::string text;
  std::string_view group;
  for (const Setting& setting : all_settings()) {
    if (setting.group != group) text += concat(".SS ", group = setting.group, '\n');
    text += concat(".TP\n\\fB\\-\\-", as_roff(setting.name), "\\fR ", as_roff(setting.example),
                   ", \\fB", setting.variable(), "\\fR\n", as_roff(setting.full_help()), '\n');
  }
  return text;
}

}  // namespace
}  // namespace georank

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: write-manual TEMPLATE PAGE");
  std::string page = georank::TextFile::read(argv[1]).text;
  constexpr std::string_view kPlace = "SETTINGS_TABLE\n";
  georank::write_file(argv[2],
                      page.replace(page.find(kPlace), kPlace.size(), georank::settings_as_roff()));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
