#pragma once

#include <filesystem>
#include <memory>

#include "core/trial/runner.hpp"
#include "core/trial/trial.hpp"

namespace georank {

/// Takes a run's answers and its seconds from what it has printed and written.
class Outputs {
 public:
  /// Throws InputError for a bad regular expression. `time` may be empty.
  Outputs(const std::vector<std::string>& files, const std::vector<std::string>& ignored,
          const std::string& time);
  Outputs(const Outputs&) = delete;
  Outputs& operator=(const Outputs&) = delete;
  ~Outputs();

  /// Called before each run, so that what the files held then is not taken for its answer.
  void note_files();
  /// Throws InputError if a native run that has not failed lacks a file or its time.
  [[nodiscard]] TrialRun take(std::optional<Way> way, const Runner::Result& result) const;

 private:
  struct Patterns;
  struct File {
    std::string name;
    std::filesystem::file_time_type changed = {};
    std::string bytes = {};
  };

  [[nodiscard]] std::string comparable(std::string_view text, std::optional<double>& seconds) const;

  std::unique_ptr<Patterns> patterns_;
  std::vector<File> files_;
};

}  // namespace georank
