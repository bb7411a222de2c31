#pragma once

#include "core/refine/problem.hpp"

namespace georank {

/// How many ranks of each class `assignment` has on each site.
Quotas count_classes(const Problem& problem, const Assignment& assignment);

/// Quotas that meet the problem's constraint, and leave room for rank 0 on the site of slot 0.
/// Where a site's capacity does not divide, they favour the classes that `assignment` has there.
Quotas fit_quotas(const Problem& problem, const Assignment& assignment);

/// How many ranks of `assignment` must leave their sites to meet `quotas`.
int count_surplus(const Problem& problem, const Quotas& quotas, const Assignment& assignment);

}  // namespace georank
