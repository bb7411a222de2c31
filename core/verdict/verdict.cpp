#include "core/verdict/verdict.hpp"

#include <cmath>

#include "core/base/dates.hpp"
#include "core/verdict/reasons.hpp"

namespace georank {
namespace {

/// A smaller share of modelled bytes is not worth a word.
constexpr double kLeastModelledShare = 0.05;

std::string percent_of(double part, double whole) {
  return fixed(whole > 0 ? 100 * part / whole : 0, 0) + '%';
}

/// Writes a figure alone, beside its forecast, or before and after.
class Figures {
 public:
  Figures(const Summary& summary, const Metrics& before, const Metrics& after)
      : is_forecast_(summary.moved_ranks == 0 && summary.predicted),
        has_other_(is_forecast_ || summary.has_baseline()),
        from_(summary.has_baseline() ? before : after),
        to_(is_forecast_ && summary.predicted ? *summary.predicted : after) {}

  /// Empty if there is only one figure.
  template <class Get>
  [[nodiscard]] std::string change(const Get& get) const {
    return has_other_ ? percent_change(std::invoke(get, from_), std::invoke(get, to_)) : "";
  }

  template <class Get, class Format>
  [[nodiscard]] std::string in_full(const Get& get, const Format& format) const {
    std::string from = format(std::invoke(get, from_));
    if (!has_other_) return from;
    return concat(from, is_forecast_ ? ", could be " : " -> ", format(std::invoke(get, to_)), " (",
                  change(get), ')');
  }

 private:
  bool is_forecast_;
  bool has_other_;
  const Metrics& from_;
  const Metrics& to_;
};

std::string modelled_part(const Summary& summary, const Metrics& as_run) {
  if (!summary.is_measured || as_run.modelled_volume < kLeastModelledShare * as_run.volume)
    return "";
  return concat(percent_of(as_run.modelled_volume, as_run.volume),
                " of all bytes are modelled from collectives",
                summary.is_worst_case()
                    ? ", at their least favourable where the algorithm is not known"
                    : "");
}

}  // namespace

std::string heading_line(const Summary& summary) {
  return concat(printable(summary.program), ": ", summary.ranks,
                summary.ranks == 1 ? " rank on " : " ranks on ", summary.nodes,
                summary.nodes == 1 ? " node; " : " nodes; ",
                summary.moved_ranks > 0
                    ? concat("moved ", summary.moved_ranks, " ranks, by ", summary.placed_by)
                : summary.cause.empty() ? "kept the launcher's order"
                                        : concat("kept the launcher's order (", summary.cause, ')'),
                summary.pattern.empty() ? "" : "; pattern: " + summary.pattern, "; network ",
                summary.network, " (", summary.machine_source, ')');
}

std::string job_line(const Summary& summary) {
  const JobIdentity& job = summary.job;
  const std::string start = utc_time(job.start);
  return concat(
      job.id.empty() ? "A job" : "Job " + job.id, job.user.empty() ? "" : " of " + job.user,
      job.account.empty() ? "" : concat(" (account ", job.account, ')'), " on ", summary.nodes,
      summary.nodes == 1 ? " node" : " nodes",
      job.start > 0
          ? concat(", started on ", start.substr(0, 10), " at ", start.substr(11, 5), " UTC")
          : "");
}

std::string traffic_line(const Summary& summary) {
  if (!summary.before || !summary.after || summary.before->volume == 0) return "";
  const Metrics& after = *summary.after;
  if (summary.sent_more_on_wires() && summary.wires && summary.recorded_wires) {
    const double was = summary.recorded_wires->bytes;
    return concat("off-node traffic: ", human_bytes(was), " -> ", human_bytes(summary.wires->bytes),
                  " (", percent_change(was, summary.wires->bytes),
                  ") by the nodes' adapters; georank's own figures say ",
                  percent_change(summary.before->off_node_volume, after.off_node_volume));
  }
  const Figures figures(summary, *summary.before, after);
  const auto amount = summary.is_measured ? human_bytes : exact;
  const char* const what = summary.is_measured ? " traffic: " : " weight of the pattern: ";
  const bool is_bound =
      summary.is_worst_case() && after.modelled_volume >= kLeastModelledShare * after.volume;
  std::vector<std::string> parts;
  if (summary.nodes > 1) {
    parts.push_back(concat("off-node", what, figures.in_full(&Metrics::off_node_volume, amount),
                           is_bound ? " at worst" : ""));
    if (const auto& wires = summary.wires;
        is_bound && wires && !is_same_work(wires->bytes, after.off_node_volume)) {
      parts.push_back(concat("the nodes' adapters counted ", human_bytes(wires->bytes)));
    }
    // Where all nodes are equally far apart, hops say the same as bytes.
    if (figures.change(&Metrics::weighted_hops) != figures.change(&Metrics::off_node_volume)) {
      parts.push_back(concat(summary.is_measured ? "hops per byte: " : "average hops: ",
                             figures.in_full(&Metrics::average_weighted_hops,
                                             [](double hops) { return fixed(hops, 3); })));
    }
  }
  for (const int level : after.dividing_levels()) {
    const auto crossing = [level](const Metrics& metrics) {
      return metrics.crossing_volume(level);
    };
    const std::string name = "off-" + after.inner_levels[level].name;
    if (summary.nodes == 1) {
      parts.push_back(name + what + figures.in_full(crossing, amount));
    } else if (!figures.change(crossing).empty()) {
      parts.push_back(concat(name, ' ', figures.change(crossing)));
    }
  }
  const std::string modelled = modelled_part(summary, after);
  if (!parts.empty() && !modelled.empty()) parts.push_back(modelled);
  return join(parts, "; ");
}

/// Empty where the search hardly dents the saving.
std::string search_clause(const Saving& saving, std::string_view verb) {
  constexpr double kNotableShare = 0.05;
  if (saving.search <= kNotableShare * saving.seconds) return "";
  return concat("; the search ", verb, ' ', human_seconds(saving.search));
}

std::string time_line(const Summary& summary) {
  if (!summary.seconds) return "";
  const Seconds& seconds = *summary.seconds;
  std::string line = "time: " + human_seconds(seconds.run);
  if (seconds.mpi_most > 0)
    line += concat(", ", percent_of(seconds.mpi_mean, seconds.run), " of it in MPI");
  if (summary.forecast && summary.predicted) {
    line += concat("; by the model, placing would save ", describe(*summary.forecast),
                   summary.forecast->is_measured ? "" : "; GEORANK_PROBE=on measures this one",
                   search_clause(*summary.forecast, "would cost"));
  }
  if (summary.saving) {
    return concat(line, "; measured over ", summary.saving->runs, " runs, placing ",
                  describe(*summary.saving));
  }
  if (!summary.recorded_seconds || summary.moved_ranks == 0 || !summary.is_complete) return line;
  if (summary.does_other_work) {
    return line + "; the recorded run sent a different amount, so its time cannot be compared";
  }
  line += concat("; ", human_seconds(summary.recorded_seconds->run),
                 " when recorded in the launcher's order, but single runs vary");
  if (summary.forecast_at_start) {
    line += concat("; by the model, placing was forecast to save ",
                   describe(*summary.forecast_at_start),
                   search_clause(*summary.forecast_at_start, "cost"));
  }
  return line;
}

std::vector<std::string> caution_lines(const Summary& summary) {
  std::vector<std::string> lines = summary.notes;
  if (summary.moved_ranks > 0 && summary.reason == Reason::kSpreadsWork) {
    lines.emplace_back("the ranks were moved to spread their uneven work over the nodes");
  }
  if (!summary.is_complete) {
    lines.emplace_back(
        "the job did not reach MPI_Finalize; these figures are of its last snapshot");
  }
  if (summary.io_bytes > 0) {
    lines.push_back(concat("MPI-IO moved ", human_bytes(summary.io_bytes),
                           "; what it passed between ranks is not in these figures"));
  }
  if (summary.unattributed_bytes > 0) {
    lines.push_back(concat("these figures leave out ", human_bytes(summary.unattributed_bytes),
                           ", whose receivers georank could not find"));
  }
  if (summary.paused_bytes > 0) {
    lines.push_back(concat("these figures leave out ", human_bytes(summary.paused_bytes),
                           ", which were sent while MPI_Pcontrol had paused the logs"));
  }
  return lines;
}

std::vector<std::string> detail_lines(const Summary& summary) {
  std::vector<std::string> lines{heading_line(summary), traffic_line(summary), time_line(summary)};
  std::erase(lines, "");
  for (std::string& line : caution_lines(summary)) lines.push_back(std::move(line));
  return lines;
}

}  // namespace georank
