#include "core/verdict/closing_lines.hpp"

#include "core/verdict/reasons.hpp"
#include "core/verdict/situation.hpp"
#include "core/verdict/verdict.hpp"

namespace georank {
namespace {

constexpr std::size_t kColumnsOfProgram = 20;

/// The first clause, and as many of the others as fit on the line.
std::string fit(const std::vector<std::string_view>& clauses) {
  std::string line;
  for (const std::string_view whole : clauses) {
    const std::string_view clause = trim(whole);
    if (line.empty()) {
      line = clause;
    } else if (!clause.empty() && line.size() + 2 + clause.size() <= kColumns) {
      line += concat("; ", clause);
    }
  }
  return line;
}

std::string what_happened(const Summary& summary, bool was_guess) {
  const std::string job = concat(clipped(summary.program, kColumnsOfProgram), ": ", summary.ranks,
                                 summary.ranks == 1 ? " rank on " : " ranks on ", summary.nodes,
                                 summary.nodes == 1 ? " node; " : " nodes; ");
  const std::string order = summary.moved_ranks > 0
                                ? concat("moved ", summary.moved_ranks, " ranks, by ",
                                         was_guess ? "a guess" : summary.placed_by)
                                : concat("kept the launcher's order (", summary.cause, ')');
  const std::size_t notes = caution_lines(summary).size() + summary.findings.size();
  return fit(
      {job + order,
       notes == 0 ? "" : concat("georank report has ", notes, notes == 1 ? " note" : " notes")});
}

std::string time_in_brief(const Summary& summary) {
  if (!summary.seconds) return "";
  std::string placing;
  if (summary.saving) {
    placing = "placing " + describe(*summary.saving);
  } else if (const auto& saving = summary.forecast; saving && summary.predicted) {
    placing = "by the model, placing would save " +
              (saving->is_measured
                   ? describe(*saving)
                   : concat(human_seconds(saving->seconds), " to ", human_seconds(saving->most)));
  } else if (summary.recorded_seconds && summary.moved_ranks > 0 && !summary.does_other_work) {
    placing = concat(human_seconds(summary.recorded_seconds->run),
                     " when recorded in the launcher's order, but runs vary");
  }
  const std::string whole = time_line(summary);
  const std::string_view with_share = split(whole, ";")[0];
  const bool has_room = with_share.size() + 2 + placing.size() <= kColumns;
  return fit({has_room ? with_share : split(with_share, ",")[0], placing});
}

}  // namespace

std::vector<std::string> closing_lines(const Summary& summary, const Farewell& farewell) {
  const std::string traffic = traffic_line(summary);
  std::vector<std::string> lines{what_happened(summary, farewell.was_guess),
                                 fit(split(traffic, ";")), time_in_brief(summary),
                                 "next: " + farewell.step};
  std::erase(lines, "");
  if (farewell.log_folder.empty() && farewell.recorded_file.empty()) return lines;
  const std::string logs = farewell.log_folder.empty() ? "" : "logs are in ";
  // A job whose ranks have moved has printed a line at its start, so it saves one here if it can.
  if (summary.moved_ranks > 0 && farewell.recorded_file.empty() &&
      lines.back().size() + 2 + logs.size() <= kColumns) {
    lines.back() += concat("; ", logs, farewell.log_folder);
  } else {
    lines.push_back(concat(farewell.recorded_file,
                           farewell.recorded_file.empty() || logs.empty() ? "" : "; ", logs,
                           farewell.log_folder));
  }
  return lines;
}

}  // namespace georank
