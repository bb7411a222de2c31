#pragma once

#include <cstdint>
#include <vector>

/// What is known of a job before it runs, as hashes. Most have 16 bits, which is enough to see a
/// change. Many other values have the same, so no secret can be worked out from one.
namespace georank {

using ShortHash = std::uint16_t;

struct ArgumentHint {
  /// Of the flag before it and of its distance from that, so that flags may come in any order.
  ShortHash name = 0;
  /// Of all but its digits, and of those.
  ShortHash words = 0;
  ShortHash digits = 0;
  /// Its numbers all divide the number of ranks, so they may be a grid's extents.
  bool may_be_extents = false;
};

struct FileHint {
  static constexpr int kPartsOfText = 64;

  /// That of the argument that names the file, or else of the file's own name without its digits.
  ShortHash name = 0;
  /// Each number in a small text has its place in one of the parts, by the words of its line. So
  /// the part that changes tells one parameter from another. Any other file has a single part.
  std::vector<ShortHash> parts;
  /// Of a small text as a whole, and then without its last line, without its last two, and so on.
  std::vector<ShortHash> starts = {};
};

struct JobHints {
  std::uint32_t folder = 0;
  /// The path of the program, and the start of its file.
  std::uint32_t path = 0;
  std::uint32_t code = 0;
  /// The folder has no input, but folders in which there may be some.
  bool has_unseen_input = false;
  std::vector<ArgumentHint> arguments = {};
  std::vector<FileHint> files = {};
};

/// One way in which a job differs from an earlier one.
struct Change {
  /// The likeliest to change a pattern come first. Stored files hold these numbers.
  enum class Kind { kFile, kWords, kDigits, kLostFile, kProgram, kNewFile, kFolder };

  Kind kind = Kind::kFile;
  ShortHash name = 0;
  int part = 0;
  /// Jobs commonly differ so and still do the same, as with a job number.
  bool is_usual = false;

  /// Changes with one key share a record.
  [[nodiscard]] std::uint32_t key() const {
    return static_cast<unsigned>(kind) << 24 | unsigned{name} << 8 | static_cast<unsigned>(part);
  }
};

std::vector<Change> changes_between(const JobHints& earlier, const JobHints& job);

/// Whether the jobs differ in nothing but files that have come or gone in their folder.
bool is_same_job(const JobHints& earlier, const JobHints& job);

}  // namespace georank
