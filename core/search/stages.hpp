#pragma once

#include <functional>
#include <string_view>

#include "core/search/refiner.hpp"

namespace georank {

/// Gives every site of the layout its share of each class of ranks. Returns false, and changes
/// nothing, if so many ranks would have to move that it is not worth the work.
bool fit_to_classes(const SearchContext& context, Layout& layout);

/// Anneals whole tiles for a `share` of the search's work. That tells better than the raw layout
/// what refining will give.
void screen_briefly(const SearchContext& context, double share, Refiner& refiner);

/// Hears of each stage that has ended, and of its share of the search's work.
using StageListener = std::function<void(double share, std::string_view stage)>;

/// Anneals whole tiles and then single ranks, for a `share` of the search's work. If a link or a
/// node is then overloaded, it tries to repair that.
void refine(const SearchContext& context, double share, Refiner& refiner,
            const StageListener& listener);

}  // namespace georank
