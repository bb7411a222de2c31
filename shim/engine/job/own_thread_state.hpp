#pragma once

#include <pthread.h>

#include <cerrno>
#include <cfenv>
#include <clocale>

namespace georank::shim {

/// While it lives, the calling thread has the default floating point and the C locale, and cannot
/// be cancelled. So the program's settings cannot reach the shim's work, and neither the flags that
/// a search raises nor errno reach the program.
class OwnThreadState {
 public:
  OwnThreadState() {
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state_);
    std::fegetenv(&arithmetic_);
    std::fesetenv(FE_DFL_ENV);
    static const locale_t kPlain = newlocale(LC_ALL_MASK, "C", nullptr);
    locale_ = uselocale(kPlain);
  }
  OwnThreadState(const OwnThreadState&) = delete;
  OwnThreadState& operator=(const OwnThreadState&) = delete;
  ~OwnThreadState() {
    uselocale(locale_);
    std::fesetenv(&arithmetic_);
    pthread_setcancelstate(cancel_state_, nullptr);
    errno = error_;
  }

 private:
  int error_ = errno;
  int cancel_state_ = PTHREAD_CANCEL_ENABLE;
  std::fenv_t arithmetic_{};
  locale_t locale_ = nullptr;
};

}  // namespace georank::shim
