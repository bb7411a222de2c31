#include "core/verdict/network_words.hpp"

#include "core/base/text.hpp"

namespace georank {
namespace {

constexpr int kMostNodesNamed = 3;

std::string microseconds(double seconds) {
  return fixed(1e6 * seconds, seconds < 1e-4 ? 1 : 0) + " µs";
}

std::string describe_link(const LinkTimes& times) {
  return concat(microseconds(times.latency), " and ", human_bytes(1 / times.byte), "/s");
}

}  // namespace

std::string describe(const Timings& timings) {
  return concat(
      describe_link(timings.between_nodes), " between nodes",
      timings.far_hop > 0 ? concat(", ", microseconds(timings.far_hop), " for each further hop")
                          : "",
      timings.inside_node ? concat("; ", describe_link(*timings.inside_node), " inside a node")
                          : "");
}

std::vector<std::string> describe_findings(const Probe& probe, const Machine& machine,
                                           const std::string& source) {
  std::vector<std::string> notes;
  if (const auto found = probe.contradiction_of(machine)) {
    const auto describe_trip = [&](const RoundTrips::Trip& trip) {
      const auto [a, b] = trip.pair;
      return concat(microseconds(trip.seconds), " between ", machine.host(a), " and ",
                    machine.host(b), " (", machine.node_hops(a, b), " hops)");
    };
    notes.push_back(concat("the probe contradicts the topology from ", source,
                           ", which is still used: a round trip takes ", describe_trip(found->slow),
                           ", but ", describe_trip(found->fast)));
  }
  const auto slow = probe.slow_nodes(machine);
  std::vector<std::string> named;
  for (const auto& [node, factor, is_in_bytes] :
       std::span(slow).first(std::min(length(slow), kMostNodesNamed))) {
    named.push_back(concat(machine.host(node), " takes ", fixed(factor, 0), " times as long for a ",
                           is_in_bytes ? "byte" : "round trip"));
  }
  if (length(slow) > kMostNodesNamed)
    named.push_back(concat(length(slow) - kMostNodesNamed, " more are slow"));
  if (!slow.empty()) {
    notes.push_back(concat(slow.size() == 1 ? "a node is" : "some nodes are",
                           " much slower than the rest: ", join(named, ", ")));
  }
  return notes;
}

}  // namespace georank
