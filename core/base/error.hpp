#pragma once

#include <stdexcept>

#include "core/base/text.hpp"

namespace georank {

/// A fault in a user's file or setting. Its message names the file, line or setting.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <class... Parts>
[[noreturn]] void reject(const Parts&... parts) {
  throw InputError(concat(parts...));
}

/// Runs `action`, and puts `origin` in front of any InputError that it throws.
template <class Action>
auto with_origin(std::string_view origin, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    reject(origin, ": ", error.what());
  }
}

}  // namespace georank
