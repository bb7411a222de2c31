#pragma once

#include <memory>
#include <string>

#include "core/pattern/traffic.hpp"

namespace georank::shim::traffic {

/// The symbols and line tables of one module's file, read with libdw if that is installed.
class Symbols {
 public:
  explicit Symbols(const std::string& path);
  Symbols(const Symbols&) = delete;
  Symbols& operator=(const Symbols&) = delete;
  ~Symbols();

  /// Fills in the function, file and line at the site's offset, as far as they are known.
  void describe(CallSite& site) const;

 private:
  class Session;
  std::unique_ptr<Session> session_;
};

}  // namespace georank::shim::traffic
