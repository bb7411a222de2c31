#pragma once

#include "core/machine/networks/network.hpp"

namespace georank {

std::shared_ptr<const Network> make_flat(const NetworkSpec& spec);
std::shared_ptr<const Network> make_tree(const NetworkSpec& spec, int depth);
std::shared_ptr<const Network> make_dragonfly(const NetworkSpec& spec);
std::shared_ptr<const Network> make_lattice(const NetworkSpec& spec);

}  // namespace georank
