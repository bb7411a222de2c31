#pragma once

#include "core/cost/scores.hpp"
#include "core/io/json.hpp"

namespace georank {

Json metrics_to_json(const PricedMetrics& metrics);
/// `nodes` is for logs that have no cost.
PricedMetrics metrics_from_json(const Json& json, int nodes);

std::string scores_as_json(const Scores& scores);

Json saving_to_json(const Saving& saving);
Saving saving_from_json(const Json& json);

}  // namespace georank
