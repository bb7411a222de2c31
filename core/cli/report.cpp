#include <iostream>

#include "core/cli/commands.hpp"
#include "core/cli/progress_line.hpp"
#include "core/io/output_file.hpp"
#include "core/report/page/page.hpp"

namespace georank::cli {

int run_report(const Arguments& arguments) {
  if (arguments.operands.size() == 2) {
    const RunComparison comparison = compare_runs(arguments.operands[0], arguments.operands[1]);
    std::cout << comparison_as_text(comparison);
    if (!arguments.output.empty()) {
      write_file(arguments.output, page::comparison_as_html(comparison));
    }
    return 0;
  }
  const RunReport report = [&] {
    ProgressLine line("reading");
    return examine_logs(arguments.operands[0], [&](double done) { line.progress(done); });
  }();
  std::cout << report_as_text(report);
  if (!arguments.output.empty()) write_file(arguments.output, page::report_as_html(report));
  return 0;
}

}  // namespace georank::cli
