#pragma once

#include <ostream>

#include "core/report/run_report.hpp"
#include "core/usage/usage.hpp"

/// A name stays text in every one of these.
namespace georank {

void write_usage_table(const Usage& usage, std::ostream& out);
void write_usage_csv(const Usage& usage, std::ostream& out);
void write_usage_json(const Usage& usage, std::ostream& out);
void write_usage_prometheus(const Usage& usage, std::ostream& out);

/// One page that needs no script and no other file.
std::string usage_as_html(const Usage& usage);

// The parts that the table and the page share.

/// With three digits, or whole.
std::string human_hours(double hours);
std::string shown_name(const std::string& name);
Listing list_usage(const Usage& usage);
/// What was saved, what could be, and what is worth a trial, in sentences.
std::vector<std::string> describe_usage(const Usage& usage);
std::vector<std::string> describe_gaps(const Gaps& gaps);

}  // namespace georank
