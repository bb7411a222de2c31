#include "core/search/candidates/candidates.hpp"

namespace georank {

/// The launcher's order is often good already, since programs number their ranks with care.
void add_launcher(const SearchContext& context, Candidates& candidates) {
  candidates.push_back({"launcher", [&context](Random& /*random*/) {
                          return context.layout(context.launched_sites());
                        }});
}

}  // namespace georank
