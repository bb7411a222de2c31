#include "core/usage/formats.hpp"

#include <cmath>

#include "core/io/json.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

constexpr std::size_t kMostRowsListed = 50;

/// The columns after the name, in their order for good. Only numbers have a `help`.
template <class Column>
void for_each_column(const UsageRow& row, const Column& column) {
  const auto [finding, finding_hours] = row.findings.first();
  column("jobs", row.jobs, "Runs of MPI programs");
  column("placed_jobs", row.placed_jobs, "Runs whose ranks were moved");
  column("node_hours", row.hours, "Node-hours of all runs");
  column("saved_node_hours", row.saved, "Node-hours that placing was measured to save");
  column("saved_least", row.saved_least, "Lower end of the 95% interval of the saved node-hours");
  column("saved_most", row.saved_most, "Upper end of the 95% interval of the saved node-hours");
  column("possible_node_hours", row.possible,
         "Node-hours that placing the other runs would save, by the model");
  column("main_cause", row.causes.first().first, "");
  column("unmeasured_jobs", row.unmeasured_jobs, "Placed runs whose saving was never measured");
  column("unfinished_jobs", row.unfinished_jobs, "Runs that have not reached MPI_Finalize");
  column("main_finding", finding, "");
  column("finding_node_hours", finding_hours,
         "Node-hours lost to the largest finding, by its estimates");
}

Json row_to_json(const std::string& key, const UsageRow& row) {
  Json json{{key, row.name}};
  for_each_column(row, [&](const char* name, auto value, const char*) { json[name] = value; });
  return json;
}

std::string as_label(std::string_view text) {
  std::string label;
  for (const char c : text) label += concat(c == '"' || c == '\\' ? "\\" : "", c);
  return label;
}

std::string count_of(std::int64_t count, const char* thing) {
  return concat(count, ' ', thing, count == 1 ? "" : "s");
}

}  // namespace

std::string human_hours(double hours) {
  if (hours == 0) return "0";
  return fixed(hours,
               std::clamp(2 - static_cast<int>(std::floor(std::log10(std::abs(hours)))), 0, 6));
}

std::string shown_name(const std::string& name) { return name.empty() ? "(none)" : name; }

Listing list_usage(const Usage& usage) {
  Listing listing{concat("Node-hours by ", usage.key),
                  3,
                  {{usage.key, "main cause for not placing", "main finding", "jobs", "placed",
                    "node-hours", "saved (95% interval)", "possible"}}};
  for (const UsageRow& row :
       std::span(usage.rows).first(std::min(usage.rows.size(), kMostRowsListed))) {
    const std::string saved =
        row.placed_jobs == 0 ? ""
        : row.placed_jobs == row.unmeasured_jobs
            ? "not measured"
            : concat(human_hours(row.saved), " (", human_hours(row.saved_least), " to ",
                     human_hours(row.saved_most), ')');
    listing.rows.push_back({shown_name(row.name), std::string(row.causes.first().first),
                            std::string(row.findings.first().first), concat(row.jobs),
                            concat(row.placed_jobs), human_hours(row.hours), saved,
                            human_hours(row.possible)});
  }
  if (usage.rows.size() > kMostRowsListed)
    listing.title += concat(", the first ", kMostRowsListed, " of ", usage.rows.size());
  return listing;
}

std::vector<std::string> describe_usage(const Usage& usage) {
  const UsageRow& total = usage.total;
  std::vector<std::string> lines{concat(count_of(total.jobs, "job"), " took ",
                                        human_hours(total.hours), " node-hours, and ",
                                        total.placed_jobs, " of them had their ranks placed.")};
  if (total.placed_jobs > total.unmeasured_jobs) {
    lines.push_back(concat("Placing was measured to save ", human_hours(total.saved),
                           " node-hours (95% interval: ", human_hours(total.saved_least), " to ",
                           human_hours(total.saved_most), ")."));
  }
  if (total.unmeasured_jobs > 0) {
    lines.push_back(concat("No saving is claimed for ",
                           count_of(total.unmeasured_jobs, "placed job"),
                           ", which no trial or control had timed."));
  }
  if (total.possible > 0) {
    lines.push_back(concat("By the model, placing the other jobs could save ",
                           human_hours(total.possible), " node-hours. That is not measured."));
  }
  for (const auto& [code, hours] : total.findings.ranked()) {
    if (hours > 0)
      lines.push_back(
          concat("The finding ", code, " cost an estimated ", human_hours(hours), " node-hours."));
  }
  std::vector<std::string> programs;
  for (const auto& [name, hours] : usage.worth_a_trial)
    programs.push_back(concat(shown_name(name), " (", human_hours(hours), ')'));
  if (!programs.empty())
    lines.push_back(
        concat("Most worth a trial, by possible node-hours: ", join(programs, ", "), '.'));
  return lines;
}

std::vector<std::string> describe_gaps(const Gaps& gaps) {
  std::vector<std::string> lines;
  if (gaps.skipped_files > 0 || gaps.closed_folders > 0) {
    lines.push_back(concat("skipped ", count_of(gaps.skipped_files, "file"), " and ",
                           count_of(gaps.closed_folders, "folder"),
                           " that could not be used, such as ", gaps.example));
  }
  if (gaps.runs_without_records > 0) {
    lines.push_back(concat("left out ", count_of(gaps.runs_without_records, "older run"),
                           " of which a store has kept only the count"));
  }
  return lines;
}

void write_usage_table(const Usage& usage, std::ostream& out) {
  for (const std::string& line : describe_usage(usage)) out << line << '\n';
  if (!usage.rows.empty()) out << listing_as_text(list_usage(usage));
}

void write_usage_csv(const Usage& usage, std::ostream& out) {
  out << usage.key;
  for_each_column({}, [&](const char* name, auto, const char*) { out << ',' << name; });
  for (const UsageRow& row : usage.rows) {
    out << '\n' << csv_cell(row.name);
    for_each_column(row, [&](const char*, auto value, const char*) { out << concat(',', value); });
  }
  out << '\n';
}

void write_usage_json(const Usage& usage, std::ostream& out) {
  Json head{{"by", usage.key},
            {"total", row_to_json(usage.key, usage.total)},
            {"worth_a_trial", Json::array()},
            {"skipped", usage.gaps.skipped_files},
            {"skipped_folders", usage.gaps.closed_folders},
            {"runs_without_records", usage.gaps.runs_without_records}};
  head["total"].erase(usage.key);
  for (const auto& [name, hours] : usage.worth_a_trial)
    head["worth_a_trial"].push_back({{"program", name}, {"possible_node_hours", hours}});
  // The rows are written one by one, since there may be a million.
  const std::string text = to_text(head);
  out << text.substr(0, text.rfind("\n}")) << ",\n  \"rows\": [";
  for (const UsageRow& row : usage.rows) {
    out << (&row == usage.rows.data() ? "\n    " : ",\n    ")
        << trim(to_text(row_to_json(usage.key, row), -1));
  }
  out << "\n  ]\n}\n";
}

void write_usage_prometheus(const Usage& usage, std::ostream& out) {
  const auto begin = [&](std::string_view name, const char* help) {
    out << "# HELP georank_" << name << ' ' << help << ".\n# TYPE georank_" << name << " gauge\n";
  };
  const auto sample = [&](std::string_view name, const UsageRow& row, const std::string& more,
                          auto value) {
    out << concat("georank_", name, '{', usage.key, "=\"", as_label(row.name), '"', more, "} ",
                  value, '\n');
  };
  for_each_column({}, [&](std::string_view metric, auto, const char* help) {
    if (*help == '\0') return;
    begin(metric, help);
    for (const UsageRow& row : usage.rows) {
      for_each_column(row, [&](const char* name, auto value, const char*) {
        if (name == metric) sample(name, row, "", value);
      });
    }
  });
  begin("unplaced_node_hours", "Node-hours of the runs that were not placed, by their cause");
  for (const UsageRow& row : usage.rows) {
    for (const auto& [cause, hours] : row.causes.ranked())
      sample("unplaced_node_hours", row, concat(",cause=\"", cause, '"'), hours);
  }
  begin("skipped_records", "Files that were no sound record");
  out << "georank_skipped_records " << usage.gaps.skipped_files << '\n';
}

}  // namespace georank
