#pragma once

#include "core/cost/scores.hpp"
#include "core/io/json.hpp"

namespace georank {

Json metrics_to_json(const Metrics& metrics);
Metrics metrics_from_json(const Json& json);

std::string scores_as_json(const Scores& scores);

}  // namespace georank
