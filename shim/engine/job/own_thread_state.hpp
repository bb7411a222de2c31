#pragma once

#include <cfenv>

namespace georank::shim {

/// While it lives, floating point is in its default mode. The program's traps and rounding then
/// cannot reach a search, and the flags that a search raises do not reach the program.
class OwnThreadState {
 public:
  OwnThreadState() {
    std::fegetenv(&programs_);
    std::fesetenv(FE_DFL_ENV);
  }
  OwnThreadState(const OwnThreadState&) = delete;
  OwnThreadState& operator=(const OwnThreadState&) = delete;
  ~OwnThreadState() { std::fesetenv(&programs_); }

 private:
  std::fenv_t programs_{};
};

}  // namespace georank::shim
