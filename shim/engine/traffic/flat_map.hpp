#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace georank::shim::traffic {

/// Spreads a key over the high bits of a word.
inline std::uint64_t scattered(std::uint64_t key) { return key * 0x9e3779b97f4a7c15; }

/// A hash table in one array, which takes a few instructions to find a key. It allocates only to
/// grow, and never removes an entry.
template <class Value>
class FlatMap {
 public:
  using Key = std::uint64_t;

  /// Adds a default value for a new key. The reference lasts until the next new key.
  Value& operator[](Key key) {
    Entry& entry = place_of(key);
    return entry.key == key ? entry.value : insert(key);
  }

  /// Null for a new key.
  Value* find(Key key) {
    Entry& entry = place_of(key);
    return entry.key == key ? &entry.value : nullptr;
  }

  [[nodiscard]] bool moves_at_next_key() const { return 2 * (size_ + 1) > entries_.size(); }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (const Entry& entry : entries_) {
      if (entry.key != kFree) visit(entry.key, entry.value);
    }
  }

 private:
  static constexpr Key kFree = ~Key{0};

  struct Entry {
    Key key = kFree;
    Value value{};
  };

  Entry& place_of(Key key) {
    std::size_t place = scattered(key) >> shift_;
    while (entries_[place].key != key && entries_[place].key != kFree) {
      place = (place + 1) & (entries_.size() - 1);
    }
    return entries_[place];
  }

  [[gnu::noinline]] Value& insert(Key key) {
    if (moves_at_next_key()) {
      auto old = std::exchange(entries_, std::vector<Entry>(2 * entries_.size()));
      --shift_;
      for (Entry& entry : old) {
        if (entry.key != kFree) place_of(entry.key) = std::move(entry);
      }
    }
    ++size_;
    Entry& entry = place_of(key);
    entry.key = key;
    return entry.value;
  }

  std::vector<Entry> entries_ = std::vector<Entry>(8);
  int shift_ = 61;
  std::size_t size_ = 0;
};

/// An MPI handle as a key. Handles are integers in some MPIs and pointers in others.
template <class Handle>
std::uint64_t key_of(Handle handle) {
  if constexpr (std::is_pointer_v<Handle>) {
    return reinterpret_cast<std::uintptr_t>(handle);
  } else {
    return static_cast<std::uint32_t>(handle);
  }
}

}  // namespace georank::shim::traffic
