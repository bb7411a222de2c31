#include <iostream>

#include "core/cli/commands.hpp"
#include "core/cli/progress_line.hpp"
#include "core/files/output_file.hpp"
#include "core/report/page/page.hpp"

namespace georank::cli {

int run_report(const Arguments& arguments) {
  const Findings findings = [&] {
    ProgressLine line("reading");
    return examine_logs(arguments.operands[0], [&](double done) { line.progress(done); });
  }();
  std::cout << findings_as_text(findings);
  if (!arguments.output.empty()) write_file(arguments.output, page::findings_as_html(findings));
  return 0;
}

}  // namespace georank::cli
