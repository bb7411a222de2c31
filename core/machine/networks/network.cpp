#include "core/machine/networks/network.hpp"

#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "core/machine/networks/networks.hpp"

namespace georank {

double NetworkSpec::bandwidth(int axis, int position) const {
  if (axis >= length(bandwidths)) return 1;
  return bandwidths[axis][position % length(bandwidths[axis])];
}

std::string NetworkSpec::name() const {
  if (is_lattice()) return (kind == NetworkKind::kMesh ? "mesh:" : "torus:") + join(extents, "x");
  if (kind == NetworkKind::kFlat) return "flat";
  return kind == NetworkKind::kTree ? "tree" : "dragonfly";
}

std::string NetworkSpec::describe() const {
  if (wrap.empty()) return name();
  return concat(name(), " with wrap ", join(std::vector<int>(wrap.begin(), wrap.end()), ","));
}

std::shared_ptr<const Network> make_network(const NetworkSpec& spec, int dimensions) {
  if (spec.is_lattice()) return make_lattice(spec);
  if (spec.kind == NetworkKind::kFlat) return make_flat(spec);
  return spec.kind == NetworkKind::kTree ? make_tree(spec, dimensions) : make_dragonfly(spec);
}

}  // namespace georank
