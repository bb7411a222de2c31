#pragma once

#include "core/files/json.hpp"
#include "core/metrics/metrics.hpp"

namespace georank {

Json metrics_to_json(const Metrics& metrics);
Metrics metrics_from_json(const Json& json);

}  // namespace georank
