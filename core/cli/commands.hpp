#pragma once

#include <string>
#include <vector>

#include "core/settings/settings.hpp"

namespace georank::cli {

/// What the command line said. Each command uses its own part.
struct Arguments {
  Settings flags;
  /// The file to write.
  std::string output;
  bool json = false;
  /// The id of the entry that is to be dropped from the store, or a program for all of its entries.
  std::string forgotten;
  /// The size of the job that doctor is asked about, or 0.
  int ranks = 0;
  /// For a trial: its number of pairs, the files to compare, and regular expressions.
  int pairs = 5;
  std::vector<std::string> compared_files;
  std::vector<std::string> ignored_lines;
  std::string time_pattern;
  /// For usage: what its rows are of, its first date, and two more formats.
  std::string usage_key = "program";
  std::string since;
  bool csv = false;
  bool prometheus = false;
  /// The log folder, or the program and its arguments.
  std::vector<std::string> operands;

  /// The flags over the environment's variables. Warns of any that are misspelt or idle.
  [[nodiscard]] Settings settings(Scope scope) const;
};

/// Each returns the exit status, or throws: InputError for status 2, anything else for 1.
int run_map(const Arguments& arguments);
int run_score(const Arguments& arguments);
int run_program(const Arguments& arguments);
int run_trial(const Arguments& arguments);
int run_report(const Arguments& arguments);
int run_doctor(const Arguments& arguments);
int run_store(const Arguments& arguments);
int run_usage(const Arguments& arguments);

}  // namespace georank::cli
