#pragma once

#include "core/store/policy/run_record.hpp"
#include "core/store/store.hpp"

/// Turns what earlier releases kept in place of a journal into records.
namespace georank {

/// From a program's file of the format georank-store-history.
std::vector<RunRecord> read_history(const TextFile& file);

/// From a file of the format georank-store-run, which a placed run left until it had lived long
/// enough. The record has only what tells of the run's life and of its order.
RunRecord read_run_mark(const TextFile& file);

/// From an entry that is in no history, for the job whose command its name is a hash of.
std::vector<RunRecord> adopt_entry(RunRecord head, const RunRecord& job);

}  // namespace georank
