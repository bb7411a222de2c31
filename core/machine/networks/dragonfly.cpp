#include <array>

#include "core/machine/networks/networks.hpp"
#include "core/machine/networks/switched.hpp"

namespace georank {
namespace {

/// Positions are group, switch and node. The switches of a group are joined all to all by local
/// links, and the groups all to all by global links. Routes are minimal. No site publishes which
/// switch holds which global link, so the model takes it to be at neither end of a route.
class Dragonfly : public SwitchedNetwork {
 public:
  using SwitchedNetwork::SwitchedNetwork;

  [[nodiscard]] int hops(Position from, Position to) const override {
    if (from[0] != to[0]) return 5;
    if (from[1] != to[1]) return 3;
    return from[2] != to[2] ? 2 : 0;
  }

  [[nodiscard]] std::vector<std::string> link_classes() const override {
    return {"global", "local", "node up", "node down"};
  }

  void route(Position from, Position to, const Cross& cross) const override {
    if (hops(from, to) == 0) return;
    cross(2, 2, from);
    if (from[0] != to[0]) {
      const auto gateway_to = [](int group) { return -1 - group; };
      cross(1, 1, std::array{from[0], from[1], gateway_to(to[0])});
      cross(0, 0, std::array{from[0], to[0]});
      cross(1, 1, std::array{to[0], gateway_to(from[0]), to[1]});
    } else if (from[1] != to[1]) {
      cross(1, 1, std::array{from[0], from[1], to[1]});
    }
    cross(3, 2, to);
  }
};

}  // namespace

std::shared_ptr<const Network> make_dragonfly(const NetworkSpec& spec) {
  return std::make_shared<Dragonfly>(spec);
}

}  // namespace georank
