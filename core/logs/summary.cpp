#include "core/logs/summary.hpp"

#include <algorithm>

namespace georank {
namespace {

/// Ranks are not moved on the strength of a profile that lacks more than this share of the traffic.
constexpr double kMostMissingShare = 0.03;

}  // namespace

std::optional<Reason> Summary::result_of_move() const {
  if (!before || !after || !has_baseline() || !is_measured) return std::nullopt;
  // Only the clock can speak against a move that was not made for its traffic.
  if (reason && is_for_other_ends(*reason)) return reason;
  const Reason result =
      decide(std::array{Reading{*before, *after}}, Standard::for_traffic(0)).reason;
  return result <= Reason::kGainsTooLittle && sent_more_on_wires() ? Reason::kMoreOnWires : result;
}

bool Summary::sent_more_on_wires() const {
  if (!wires || !recorded_wires || !after || !is_complete || moved_ranks == 0 || does_other_work)
    return false;
  return is_clearly_more(*wires, *recorded_wires, after->volume + io_bytes);
}

bool Summary::lacks_too_much_traffic() const {
  const PricedMetrics seen = is_measured && after ? *after : PricedMetrics{};
  return unattributed_bytes + paused_bytes > kMostMissingShare * seen.volume ||
         paused_bytes + kBytesOfMessage * paused_messages >
             kMostMissingShare * (seen.volume + kBytesOfMessage * seen.messages);
}

}  // namespace georank
