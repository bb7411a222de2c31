#include "core/base/text.hpp"
#include "core/machine/networks/networks.hpp"
#include "core/machine/networks/switched.hpp"

namespace georank {
namespace {

/// A message climbs to the lowest common switch and comes down again. Levels count from the top.
class Tree : public SwitchedNetwork {
 public:
  Tree(const NetworkSpec& spec, int depth) : SwitchedNetwork(spec), depth_(depth) {}

  [[nodiscard]] int hops(Position from, Position to) const override {
    int count = 0;
    for (int level = first_difference(from, to); level < depth_; ++level) {
      count += static_cast<int>(from[level] >= 0) + static_cast<int>(to[level] >= 0);
    }
    return count;
  }

  [[nodiscard]] std::vector<std::string> link_classes() const override {
    std::vector<std::string> names;
    for (int level = 0; level < depth_; ++level) {
      const std::string name = level == depth_ - 1 ? "node" : concat("level ", level);
      names.insert(names.end(), {name + " up", name + " down"});
    }
    return names;
  }

  void route(Position from, Position to, const Cross& cross) const override {
    for (int level = first_difference(from, to); level < depth_; ++level) {
      if (from[level] >= 0) cross(2 * level, level, from.first(level + 1));
      if (to[level] >= 0) cross(2 * level + 1, level, to.first(level + 1));
    }
  }

 private:
  [[nodiscard]] int first_difference(Position from, Position to) const {
    int level = 0;
    while (level < depth_ && from[level] == to[level]) ++level;
    return level;
  }

  int depth_;
};

}  // namespace

std::shared_ptr<const Network> make_tree(const NetworkSpec& spec, int depth) {
  return std::make_shared<Tree>(spec, depth);
}

}  // namespace georank
