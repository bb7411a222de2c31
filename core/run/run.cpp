#include "core/run/run.hpp"

#include "core/base/dates.hpp"
#include "core/verdict/causes.hpp"

namespace georank {

void Run::begin() {
  job.program = command.program;
  job.ranks = machine.slot_count();
  job.nodes = machine.node_count();
  job.was_placed = plan.moves_ranks();
  if (!job.was_placed) job.cause = plan.hold ? plan.hold->code() : code_of(OtherCause::kCutShort);
  note_job();
  if (!store_run) return;
  store_run->record().was_placed = job.was_placed;
  store_run->begin();
}

void Run::note_job() {
  job.seconds = std::max(time_now() - job.job.start, job.seconds);
  if (store_run) store_run->record().usage = job;
  if (spool) spool->write(job);
}

void Run::show_life() {
  constexpr double kShareLost = 0.05;
  constexpr double kLeastInterval = 1;
  if (!spool ||
      time_now() - job.job.start < job.seconds + std::max(kShareLost * job.seconds, kLeastInterval))
    return;
  note_job();
}

}  // namespace georank
