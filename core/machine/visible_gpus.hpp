#pragma once

#include <string>

namespace georank {

/// How many GPUs this process can see, found without loading any GPU library: from the variables
/// that select devices, or else from the device files under `root` that it may open.
int count_visible_gpus(const std::string& root = "/");

}  // namespace georank
