#pragma once

#include <optional>

#include "core/machine/sites.hpp"
#include "core/pattern/pattern.hpp"

namespace georank {

/// Folds a grid into a box of equal routers, as one folds a ribbon. Nothing if the sites are not
/// such a box.
///
/// A slot's address is a row of digits: the prime factors of each axis of the box, and of a
/// router's capacity. Each axis of the grid takes some of the digits and counts through them to and
/// fro, so that every step in the grid changes one digit by one. A search deals out the digits so
/// that the cheap ones change most often.
std::optional<Assignment> fold_grid(const Pattern& pattern, const NetworkSpec& network,
                                    const Sites& sites);

}  // namespace georank
