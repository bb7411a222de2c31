#include "core/verdict/verdict.hpp"

namespace georank {
namespace {

std::string percent_of(double part, double whole) {
  return fixed(whole > 0 ? 100 * part / whole : 0, 0) + '%';
}

/// Writes a figure alone, beside its forecast, or before and after.
class Comparison {
 public:
  explicit Comparison(const Summary& summary)
      : is_forecast_(summary.moved_ranks == 0 && summary.predicted),
        has_other_(is_forecast_ || summary.has_baseline()),
        from_(summary.has_baseline() ? *summary.before : *summary.after),
        to_(is_forecast_ ? *summary.predicted : *summary.after) {}

  template <class Get, class Format>
  std::string operator()(const Get& get, const Format& format) const {
    const double from = std::invoke(get, from_);
    if (!has_other_) return format(from);
    const double to = std::invoke(get, to_);
    return concat(format(from), is_forecast_ ? ", could be " : " -> ", format(to), " (",
                  percent_change(from, to), ')');
  }

 private:
  bool is_forecast_;
  bool has_other_;
  const Metrics& from_;
  const Metrics& to_;
};

}  // namespace

std::vector<std::string> heading_lines(const Summary& summary) {
  const std::string about = summary.pattern.empty() ? "" : "; pattern: " + summary.pattern;
  std::vector<std::string> lines{
      concat(printable(summary.program), ": ", summary.ranks,
             summary.ranks == 1 ? " rank on " : " ranks on ", summary.nodes,
             summary.nodes == 1 ? " node" : " nodes", "; network ", summary.network, " (",
             summary.machine_source, ')'),
      summary.moved_ranks > 0
          ? concat("moved ", summary.moved_ranks, " ranks, by ", summary.placed_by, about)
          : "kept the launcher's order" + about};
  if (!summary.is_complete) {
    lines.emplace_back(
        "the job did not reach MPI_Finalize; these figures are of its last snapshot");
  }
  lines.insert(lines.end(), summary.notes.begin(), summary.notes.end());
  return lines;
}

std::vector<std::string> traffic_lines(const Summary& summary) {
  std::vector<std::string> lines;
  if (!summary.before || !summary.after || summary.before->volume == 0) return lines;
  const Comparison compare(summary);
  const auto amount = summary.is_measured ? human_bytes : exact;
  const char* const what = summary.is_measured ? " traffic: " : " weight of the pattern: ";
  if (summary.nodes > 1) {
    lines.push_back(concat("off-node", what, compare(&Metrics::off_node_volume, amount)));
    lines.push_back(concat(
        summary.is_measured ? "hops per byte: " : "average hops: ",
        compare(&Metrics::average_weighted_hops, [](double hops) { return fixed(hops, 3); })));
  }
  for (const int level : summary.after->dividing_levels()) {
    const auto crossing = [level](const Metrics& metrics) {
      return metrics.crossing_volume(level);
    };
    lines.push_back(
        concat("off-", summary.after->inner_levels[level].name, what, compare(crossing, amount)));
  }
  return lines;
}

std::vector<std::string> source_lines(const Summary& summary) {
  std::vector<std::string> lines;
  if (summary.is_measured && summary.after && summary.after->modelled_volume > 0) {
    lines.push_back(concat(
        "of all traffic, ", human_bytes(summary.after->volume - summary.after->modelled_volume),
        " was counted between pairs and ", human_bytes(summary.after->modelled_volume),
        " modelled from collectives"));
  }
  if (summary.io_bytes > 0) {
    lines.push_back(concat("MPI-IO moved ", human_bytes(summary.io_bytes),
                           "; what it passed between ranks is not in these figures"));
  }
  if (summary.unattributed_bytes > 0) {
    lines.push_back(concat(human_bytes(summary.unattributed_bytes),
                           " went to ranks that could not be told, and is not in these figures"));
  }
  return lines;
}

std::vector<std::string> time_lines(const Summary& summary) {
  if (!summary.seconds) return {};
  std::vector<std::string> lines{"time: " + human_seconds(summary.seconds->run)};
  if (summary.seconds->mpi_most > 0) {
    lines[0] +=
        concat(", ", percent_of(summary.seconds->mpi_mean, summary.seconds->run), " of it in MPI (",
               percent_of(summary.seconds->mpi_least, summary.seconds->run), " to ",
               percent_of(summary.seconds->mpi_most, summary.seconds->run),
               " over the ranks), so placing", " could save at most ",
               human_seconds(summary.seconds->mpi_mean), summary.moved_ranks > 0 ? " more" : "");
  }
  if (summary.can_compare_times()) {
    lines.push_back(
        concat("single runs: ", human_seconds(summary.recorded_seconds->run),
               " when recorded in the launcher's order, ", human_seconds(summary.seconds->run),
               " now (", percent_change(summary.recorded_seconds->run, summary.seconds->run), ')'));
    if (summary.recorded_seconds->mpi_most > 0 && summary.seconds->mpi_most > 0) {
      lines.back() += concat("; in MPI, ", human_seconds(summary.recorded_seconds->mpi_mean),
                             " and ", human_seconds(summary.seconds->mpi_mean));
    }
    if (summary.does_other_work)
      lines.back() += "; the two sent different amounts, so did other work";
  }
  return lines;
}

std::vector<std::string> verdict(const Summary& summary) {
  std::vector<std::string> lines;
  for (const auto& part : {heading_lines(summary), traffic_lines(summary), source_lines(summary),
                           time_lines(summary)}) {
    lines.insert(lines.end(), part.begin(), part.end());
  }
  return lines;
}

std::string next_step(const Summary& summary) {
  if (!summary.advice.empty()) return summary.advice;
  if (summary.did_harm()) {
    return "moving ranks did harm; run twice with only GEORANK_PROFILE=app.profile, which learns "
           "from all of the traffic";
  }
  if (!summary.can_compare_times() || summary.does_other_work) {
    return "keep these settings, and compare the run time with a plain run's: georank report takes "
           "both folders";
  }
  if (summary.seconds->run < summary.recorded_seconds->run) return "keep these settings";
  return "this run was no faster than the recorded one; single runs vary, so time a few of each "
         "before you choose";
}

}  // namespace georank
