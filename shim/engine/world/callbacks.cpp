#include "shim/engine/world/callbacks.hpp"

#include <array>
#include <cstdint>
#include <mutex>
#include <utility>

#include "shim/engine/world/world.hpp"

namespace georank::shim {
namespace {

// MPI hands a callback nothing that could tell which of the program's functions is meant, so each
// distinct function gets a relay of its own. Past these, callbacks see the substitute, which works
// in every call but is not equal to MPI_COMM_WORLD.
constexpr std::size_t kRelays = 256;

using Word = std::intptr_t;
constexpr Word kFirstAddress = 4096;

using Relay = Word (*)(Word, Word, Word, Word, Word, Word, Word);

struct Target {
  Callback callback = nullptr;
  Passing passing = Passing::kByValue;
  void (*notice)() = nullptr;

  bool operator==(const Target&) const = default;
};

std::array<Target, kRelays> targets;

template <class Handle>
Word as_word(Handle handle) {
  if constexpr (std::is_pointer_v<Handle>) {
    return reinterpret_cast<Word>(handle);
  } else {
    return handle;
  }
}

/// An int may come with or without its sign extended.
bool is_substitute(Word word) {
  const Word handle = as_word(world::substitute);
  return word == handle || (sizeof(MPI_Comm) == 4 && word == static_cast<std::uint32_t>(handle));
}

template <class Handle>
bool points_to(Word word, Handle handle) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the word is a pointer argument
  return word != 0 && *reinterpret_cast<const Handle*>(word) == handle;
}

/// No callback has more than seven arguments, and each is a word.
[[gnu::noinline]] Word forward(const Target& target, std::array<Word, 7> words) {
  MPI_Comm c_world = MPI_COMM_WORLD;
  int fortran_world = world::fortran_world;
  if (target.notice != nullptr) target.notice();
  Word& comm = words[0];
  if (target.passing == Passing::kByValue && is_substitute(comm)) comm = as_word(c_world);
  if (target.passing == Passing::kByAddress && points_to(comm, world::substitute)) {
    comm = as_word(&c_world);
  }
  if (target.passing == Passing::kFortran && points_to(comm, world::fortran_substitute)) {
    comm = as_word(&fortran_world);
  }
  // Error handlers are variadic.
  return reinterpret_cast<Word (*)(Word, Word, ...)>(target.callback)(
      words[0], words[1], words[2], words[3], words[4], words[5], words[6]);
}

template <std::size_t kIndex>
Word relay(Word a, Word b, Word c, Word d, Word e, Word f, Word g) {
  return forward(targets[kIndex], {a, b, c, d, e, f, g});
}

template <std::size_t... kIndices>
constexpr std::array<Relay, kRelays> make_relays(std::index_sequence<kIndices...> /*indices*/) {
  return {relay<kIndices>...};
}

constexpr auto kRelayFunctions = make_relays(std::make_index_sequence<kRelays>());

}  // namespace

Callback hide_substitute(Callback callback, Passing passing, void (*notice)()) {
  // In the standard ABI, the predefined callbacks are small numbers.
  if (as_word(callback) < kFirstAddress) return callback;
  if (notice == nullptr && !world::is_substituted()) return callback;
  const Target target{callback, passing, notice};
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  for (std::size_t i = 0; i < kRelays; ++i) {
    auto* const function = reinterpret_cast<Callback>(kRelayFunctions[i]);
    // A Fortran binding may pass our relay on to the C function.
    if (function == callback) return callback;
    if (targets[i].callback == nullptr) targets[i] = target;
    if (targets[i] == target) return function;
  }
  return callback;
}

}  // namespace georank::shim
