#pragma once

#include <optional>
#include <string>

#include "core/learn/command.hpp"
#include "core/learn/profile.hpp"

namespace georank {

/// Where a program's profile is kept from one run to the next.
class Memory {
 public:
  virtual ~Memory() = default;

  /// The profile to place this run by, if there is one. Throws InputError, with the reason, if the
  /// job must keep the launcher's order.
  virtual std::optional<Profile> recall() = 0;

  /// Whether keep() wants this run's profile.
  [[nodiscard]] virtual bool is_recording() const = 0;

  /// Returns true if later runs will find the profile. A failure is a warning.
  virtual bool keep(const Profile& profile) = 0;
};

}  // namespace georank
