#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "core/base/limits.hpp"
#include "core/io/file_guard.hpp"
#include "core/io/text_file.hpp"

namespace georank {

/// All access to the files of one store. It follows no link below the folder that the user named,
/// and a file is replaced whole, by a rename. Any call may throw FileGuard::Stalled.
class StoreFolder {
 public:
  using Path = std::filesystem::path;

  /// Names are relative to `inner`, which is a folder in `base` or is empty. With `must_be_own`,
  /// nothing is used that another user could have written.
  StoreFolder(Path base, Path inner, bool must_be_own, FileGuard guard);

  [[nodiscard]] Path path() const { return inner_.empty() ? base_ : base_ / inner_; }

  /// Thrown for what must be neither used nor replaced.
  class OffLimits : public InputError {
   public:
    using InputError::InputError;
  };

  /// The start of a file, or nothing if it is absent. Throws InputError if it cannot be read.
  [[nodiscard]] std::optional<TextFile> read(const Path& name,
                                             std::size_t most_bytes = limits::kFileBytes) const;

  /// These make all folders on the way, for their user alone. They throw if they cannot.
  void write(const Path& name, std::string text) const;
  void make_folder(const Path& name) const;

  /// What is left on its disk for this user, or infinity if that cannot be told.
  [[nodiscard]] double free_bytes() const;

  /// Removes a file or an empty folder, if it can.
  void remove(const Path& name) const;

  /// In their order. A folder that cannot be used has none.
  [[nodiscard]] std::vector<std::string> names_in(const Path& folder) const;

  struct Item {
    Path name;
    /// In seconds since 1970.
    double changed = 0;
    double bytes = 0;
  };
  /// The same without links, and with their status, which takes a call for each.
  [[nodiscard]] std::vector<Item> items_in(const Path& folder) const;

 private:
  Path base_;
  Path inner_;
  bool must_be_own_;
  FileGuard guard_;
};

}  // namespace georank
