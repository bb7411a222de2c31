#pragma once

#include <span>
#include <vector>

#include "core/refine/problem.hpp"

namespace georank {

/// Decides which class of rank each slot of one site, or node, gets, and writes that to
/// `class_of_slot`. `ranks` are those that go there, and must meet the problem's constraint. Each
/// node then meets it too, slot 0 gets the class of rank 0, and as many slots as can get the class
/// that they prefer.
void deal_classes(const Problem& problem, std::span<const int> ranks, std::span<const int> slots,
                  std::vector<int>& class_of_slot);

}  // namespace georank
