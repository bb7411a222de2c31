#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace georank {

enum class NetworkKind { kFlat, kTree, kDragonfly, kMesh, kTorus };

/// For each axis (or level of links), the bandwidths of successive links, repeating.
using Bandwidths = std::vector<std::vector<double>>;

struct NetworkSpec {
  NetworkKind kind = NetworkKind::kFlat;
  /// Of a torus or mesh.
  std::vector<int> extents;
  /// Axes without an entry have bandwidth 1.
  Bandwidths bandwidths;
  /// Which axes of a torus wrap around. Empty if all do.
  std::vector<bool> wrap = {};

  [[nodiscard]] bool is_lattice() const {
    return kind == NetworkKind::kMesh || kind == NetworkKind::kTorus;
  }
  [[nodiscard]] bool wraps(int axis) const {
    return kind == NetworkKind::kTorus && (wrap.empty() || wrap[axis]);
  }
  [[nodiscard]] double bandwidth(int axis, int position) const;
  /// As the `network` setting spells it.
  [[nodiscard]] std::string name() const;
  /// The name, and which axes wrap if not all do.
  [[nodiscard]] std::string describe() const;
};

/// A node's place. On a torus or mesh, its router's coordinates. Elsewhere, the child taken at
/// each switch from the top down to the node itself, padded with -1.
using Position = std::span<const int>;

struct Link {
  /// An index into Network::link_classes().
  int link_class = 0;
  double data = 0;
  double bandwidth = 1;
};

/// Adds up the volume on each directed link, under static routing.
class LinkLoads {
 public:
  virtual ~LinkLoads() = default;
  [[nodiscard]] virtual std::unique_ptr<LinkLoads> clone() const = 0;
  virtual void route(Position from, Position to, double volume) = 0;
  /// Visits the links that carry anything.
  virtual void for_each_link(const std::function<void(const Link&)>& visit) const = 0;
};

class Network {
 public:
  virtual ~Network() = default;
  [[nodiscard]] virtual int hops(Position from, Position to) const = 0;
  /// The names of the kinds of link: one for each axis, or level, and direction.
  [[nodiscard]] virtual std::vector<std::string> link_classes() const = 0;
  [[nodiscard]] virtual std::unique_ptr<LinkLoads> make_link_loads() const = 0;
};

/// `dimensions` is the length of a Position.
std::shared_ptr<const Network> make_network(const NetworkSpec& spec, int dimensions);

}  // namespace georank
