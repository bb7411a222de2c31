#pragma once

#include <map>

#include "core/base/log.hpp"
#include "core/store/store_folder.hpp"

namespace georank {

/// The files of a store that one run has found unusable. Each gets one warning.
class ReadFaults {
 public:
  /// Returns the optional that `read` gives, or nothing if it throws InputError. With `may_write`,
  /// the run is to replace a file that is merely damaged.
  template <class Read>
  std::invoke_result_t<Read> try_to_read(const StoreFolder& folder, const StoreFolder::Path& name,
                                         bool may_write, const Read& read) {
    try {
      return read();
    } catch (const InputError& error) {
      const bool is_off_limits = dynamic_cast<const StoreFolder::OffLimits*>(&error) != nullptr;
      if (!is_off_limits_.emplace(folder.path() / name, is_off_limits).second) return std::nullopt;
      if (collected_ != nullptr) {
        collected_->emplace_back(error.what());
      } else {
        log::warn(
            concat("the store's file ", error.what(),
                   may_write && !is_off_limits ? "; this run replaces it" : "; it is left unused"));
      }
      return std::nullopt;
    }
  }

  [[nodiscard]] bool is_off_limits(const StoreFolder& folder, const StoreFolder::Path& name) const {
    const auto found = is_off_limits_.find(folder.path() / name);
    return found != is_off_limits_.end() && found->second;
  }

  /// From now on, the faults go into this list and are not warned of.
  void collect_in(std::vector<std::string>& faults) { collected_ = &faults; }

 private:
  std::vector<std::string>* collected_ = nullptr;
  std::map<StoreFolder::Path, bool> is_off_limits_;
};

}  // namespace georank
