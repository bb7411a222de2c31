#include "core/machine/networks/networks.hpp"
#include "core/machine/networks/switched.hpp"

namespace georank {
namespace {

/// Only the node boundary is known. A message leaves one node and enters another, in one hop.
class Flat : public SwitchedNetwork {
 public:
  using SwitchedNetwork::SwitchedNetwork;

  [[nodiscard]] int hops(Position from, Position to) const override {
    return from[0] == to[0] ? 0 : 1;
  }

  [[nodiscard]] std::vector<std::string> link_classes() const override {
    return {"node up", "node down"};
  }

  void route(Position from, Position to, const Cross& cross) const override {
    if (from[0] == to[0]) return;
    cross(0, 0, from);
    cross(1, 0, to);
  }
};

}  // namespace

std::shared_ptr<const Network> make_flat(const NetworkSpec& spec) {
  return std::make_shared<Flat>(spec);
}

}  // namespace georank
