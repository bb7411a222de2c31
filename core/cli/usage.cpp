#include <iostream>

#include "core/base/dates.hpp"
#include "core/base/log.hpp"
#include "core/cli/commands.hpp"
#include "core/io/output_file.hpp"
#include "core/usage/formats.hpp"

namespace georank::cli {

int run_usage(const Arguments& arguments) {
  const auto since = arguments.since.empty() ? 0 : parse_utc_time(arguments.since);
  if (!since) reject("--since: ", quote(arguments.since), " is not a date such as 2026-01-31");
  const Usage usage = add_up_usage(arguments.operands, arguments.usage_key, *since);
  for (const std::string& line : describe_gaps(usage.gaps)) log::warn(line);
  const auto write = arguments.csv          ? write_usage_csv
                     : arguments.json       ? write_usage_json
                     : arguments.prometheus ? write_usage_prometheus
                                            : write_usage_table;
  write(usage, std::cout);
  if (!arguments.output.empty()) write_file(arguments.output, usage_as_html(usage));
  return 0;
}

}  // namespace georank::cli
