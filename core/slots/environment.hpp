#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

/// Which differences between the environments of two slots can matter.
namespace georank {

using Environment = std::map<std::string, std::string, std::less<>>;

/// As this process got it. What MPI or the program has set since is not in it.
Environment own_environment();

/// That of the launcher's daemon that started this process, through any wrappers. Empty if it
/// cannot be read.
Environment daemon_environment(const Environment& own);
/// That daemon's command line, with a space after each word.
std::string daemon_command();

enum class Launcher { kOther, kOpenMpi, kHydra, kFlux, kSrun };
/// The one that has started this process.
Launcher launcher_of(const Environment& own);

/// The slot's number in the job, and its place among those on its node, as the launcher tells them.
/// Else they are -1.
int launcher_slot(const Environment& own);
int launcher_place(const Environment& own);

/// Drops the launcher's own variables, those that give each slot its own GPU, adapter or core, and
/// those that match one of the `ignored` patterns, in which * stands for any text.
Environment without_harmless(Environment environment, std::span<const std::string> ignored);

/// What a variable may repeat without giving the slot a role: its place on its node, and the names
/// and numbers of its GPU and its adapter. The list is as long on every slot, with under 60 items.
std::vector<std::string> own_numbers(const Environment& own, int place);

/// A variable as other slots may see it: its name, and only hashes of its value.
struct Variable {
  std::string name;
  /// 0 for a variable that is not set.
  std::uint64_t value = 0;
  /// The same for the daemon. A value that is not this one is the launcher's or a wrapper's doing.
  std::uint64_t daemon_value = 0;
  /// Of a search path: all of its entries, and those that the daemon's lacks.
  std::vector<std::uint64_t> entries = {};
  std::vector<std::uint64_t> added = {};
};

std::uint64_t hash_of_value(std::string_view value);

/// In the order of their names.
std::vector<Variable> variables_of(const Environment& own, const Environment& daemon);

/// Those of a slot's variables in which it differs from the first slot. What both merely got from
/// their daemons does not count, since ssh gives a remote daemon less than the launcher has.
std::vector<Variable> differences(const std::vector<Variable>& own,
                                  const std::vector<Variable>& first);

std::uint64_t hash_of(const std::vector<Variable>& variables);

}  // namespace georank
