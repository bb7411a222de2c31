#pragma once

#include "shim/front/engine_interface.h"

namespace georank::shim {

/// The front that loaded this engine. It is set before any wrapper runs.
inline const GeorankFront* front = nullptr;

}  // namespace georank::shim
