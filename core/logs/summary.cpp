#include "core/logs/summary.hpp"

#include "core/cost/decision.hpp"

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

bool Summary::did_harm() const {
  return has_baseline() && is_measured && georank::did_harm(*before, *after);
}

bool Summary::did_gain() const { return has_baseline() && georank::did_gain(*before, *after); }

bool Summary::can_compare_times() const {
  return seconds && recorded_seconds && is_complete && moved_ranks > 0;
}

std::vector<std::string> Summary::heading_lines() const {
  const std::string about = pattern.empty() ? "" : "; pattern: " + pattern;
  std::vector<std::string> lines{
      concat(printable(program), ": ", ranks, ranks == 1 ? " rank on " : " ranks on ", nodes,
             nodes == 1 ? " node" : " nodes", "; network ", network, " (", machine_source, ')'),
      moved_ranks > 0 ? concat("moved ", moved_ranks, " ranks, by ", placed_by, about)
                      : "kept the launcher's order" + about};
  if (!is_complete) {
    lines.emplace_back(
        "the job did not reach MPI_Finalize; these figures are of its last snapshot");
  }
  lines.insert(lines.end(), notes.begin(), notes.end());
  return lines;
}

std::vector<std::string> Summary::traffic_lines() const {
  std::vector<std::string> lines;
  if (!before || !after || before->volume == 0) return lines;
  const Comparison compare(*this);
  const auto amount = is_measured ? human_bytes : exact;
  const char* const what = is_measured ? " traffic: " : " weight of the pattern: ";
  if (nodes > 1) {
    lines.push_back(concat("off-node", what, compare(&Metrics::off_node_volume, amount)));
    lines.push_back(concat(
        is_measured ? "hops per byte: " : "average hops: ",
        compare(&Metrics::average_weighted_hops, [](double hops) { return fixed(hops, 3); })));
  }
  for (const int level : after->dividing_levels()) {
    const auto crossing = [level](const Metrics& metrics) {
      return metrics.crossing_volume(level);
    };
    lines.push_back(
        concat("off-", after->inner_levels[level].name, what, compare(crossing, amount)));
  }
  return lines;
}

std::vector<std::string> Summary::source_lines() const {
  std::vector<std::string> lines;
  if (is_measured && after && after->modelled_volume > 0) {
    lines.push_back(concat("of all traffic, ", human_bytes(after->volume - after->modelled_volume),
                           " was counted between pairs and ", human_bytes(after->modelled_volume),
                           " modelled from collectives"));
  }
  if (io_bytes > 0) {
    lines.push_back(concat("MPI-IO moved ", human_bytes(io_bytes),
                           "; what it passed between ranks is not in these figures"));
  }
  if (unattributed_bytes > 0) {
    lines.push_back(concat(human_bytes(unattributed_bytes),
                           " went to ranks that could not be told, and is not in these figures"));
  }
  return lines;
}

std::vector<std::string> Summary::time_lines() const {
  if (!seconds) return {};
  std::vector<std::string> lines{"time: " + human_seconds(seconds->run)};
  if (seconds->mpi_most > 0) {
    lines[0] += concat(", ", percent_of(seconds->mpi_mean, seconds->run), " of it in MPI (",
                       percent_of(seconds->mpi_least, seconds->run), " to ",
                       percent_of(seconds->mpi_most, seconds->run), " over the ranks), so placing",
                       " could save at most ", human_seconds(seconds->mpi_mean),
                       moved_ranks > 0 ? " more" : "");
  }
  if (can_compare_times()) {
    lines.push_back(concat("single runs: ", human_seconds(recorded_seconds->run),
                           " when recorded in the launcher's order, ", human_seconds(seconds->run),
                           " now (", percent_change(recorded_seconds->run, seconds->run), ')'));
    if (recorded_seconds->mpi_most > 0 && seconds->mpi_most > 0) {
      lines.back() += concat("; in MPI, ", human_seconds(recorded_seconds->mpi_mean), " and ",
                             human_seconds(seconds->mpi_mean));
    }
    if (does_other_work) lines.back() += "; the two sent different amounts, so did other work";
  }
  return lines;
}

std::vector<std::string> Summary::verdict() const {
  std::vector<std::string> lines;
  for (const auto& part : {heading_lines(), traffic_lines(), source_lines(), time_lines()}) {
    lines.insert(lines.end(), part.begin(), part.end());
  }
  return lines;
}

std::string Summary::next_step() const {
  if (!advice.empty()) return advice;
  if (did_harm()) {
    return "moving ranks did harm; run twice with only GEORANK_PROFILE=app.profile, which learns "
           "from all of the traffic";
  }
  if (!can_compare_times() || does_other_work) {
    return "keep these settings, and compare the run time with a plain run's: georank report takes "
           "both folders";
  }
  if (seconds->run < recorded_seconds->run) return "keep these settings";
  return "this run was no faster than the recorded one; single runs vary, so time a few of each "
         "before you choose";
}

}  // namespace georank
