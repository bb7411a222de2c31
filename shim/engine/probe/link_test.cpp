#include "shim/engine/probe/link_test.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/probe/probe.hpp"
#include "shim/engine/exchange/message.hpp"

namespace georank::shim {
namespace {

/// The first trips may have to make the connection.
constexpr int kWarmingTrips = 2;
constexpr int kLeastTrips = 4;
constexpr double kSecondsForTrips = 0.002;

constexpr int kMessagesInBurst = 64;

/// Long messages double in size until one takes this long. Those before it also use up any burst
/// that a traffic shaper allows.
constexpr int kLeastBytes = 1 << 16;
constexpr int kMostBytes = 1 << 22;
constexpr double kSecondsForBytes = 0.02;

/// A partner that has not answered by now may be waiting for this processor.
constexpr double kSecondsOfSpinning = 10e-6;

/// The leader's messages say what the follower is to do. Each ends in an empty answer.
struct Order {
  /// Further messages to take before the answer, or -1 at the end.
  int messages = 0;
  int bytes = 0;
};

class Link {
 public:
  Link(MPI_Comm comm, int partner) : comm_(comm), partner_(partner) {}

  void follow() {
    for (Order order; receive(&order, sizeof order, 1), order.messages >= 0; send(nullptr, 0, 1)) {
      receive(room_for(order), order.bytes, order.messages);
    }
  }

  /// Returns the seconds until the answer.
  double lead(Order order) {
    char* const room = room_for(order);
    const double start = PMPI_Wtime();
    send(&order, sizeof order, 1);
    if (order.messages < 0) return 0;
    send(room, order.bytes, order.messages);
    receive(nullptr, 0, 1);
    return std::max(PMPI_Wtime() - start, 1e-9);
  }

 private:
  char* room_for(Order order) {
    room_.resize(std::max<std::size_t>(room_.size(),
                                       std::size_t{1} * std::max(order.messages, 0) * order.bytes));
    return room_.data();
  }

  template <class Start>
  void transfer(const Start& start, void* data, int bytes, int messages) {
    for (int i = 0; i < messages; ++i) {
      start(static_cast<char*>(data) + i * bytes, bytes, MPI_BYTE, partner_,
            static_cast<int>(Tag::kProbe), comm_, &requests_[i]);
    }
    const double begin = PMPI_Wtime();
    for (int i = 0; i < messages; ++i) {
      while (!has_ended(requests_[i])) {
        if (PMPI_Wtime() > begin + kSecondsOfSpinning) sched_yield();
      }
    }
  }
  void send(void* data, int bytes, int messages) { transfer(PMPI_Isend, data, bytes, messages); }
  void receive(void* data, int bytes, int messages) { transfer(PMPI_Irecv, data, bytes, messages); }

  MPI_Comm comm_;
  int partner_;
  std::vector<char> room_;
  std::array<MPI_Request, kMessagesInBurst> requests_{};
};

double measure_latency(Link& link) {
  for (int i = 0; i < kWarmingTrips; ++i) link.lead({});
  std::vector<double> trips;
  for (double spent = 0;
       length(trips) < kTripsOfPair && (length(trips) < kLeastTrips || spent < kSecondsForTrips);) {
    spent += trips.emplace_back(link.lead({}));
  }
  return latency_of(std::move(trips));
}

/// The better of two, less the trips that MPI needs around it, but never next to nothing.
double net_seconds(Link& link, Order order, double trips) {
  const double first = link.lead(order);
  const double seconds = std::min(first, link.lead(order));
  return std::max(seconds - trips, seconds / 4);
}

}  // namespace

LinkTimes test_link(MPI_Comm comm, int partner, bool leads, bool with_rates) {
  Link link(comm, partner);
  LinkTimes times;
  if (!leads) return link.follow(), times;
  times.latency = measure_latency(link);
  if (with_rates) {
    times.gap = net_seconds(link, {kMessagesInBurst, 8}, 2 * times.latency) / kMessagesInBurst;
    // A long message takes a trip of its own to be announced.
    const double trips = 4 * times.latency;
    int bytes = kLeastBytes;
    // The first message of a size pays for fresh memory, so even the largest is sent here once.
    while (link.lead({1, bytes}) < trips + kSecondsForBytes && bytes < kMostBytes) bytes *= 2;
    times.byte = net_seconds(link, {1, bytes}, trips) / bytes;
  }
  link.lead({-1});
  return times;
}

}  // namespace georank::shim
