#pragma once

#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

/// Values as bytes, between the processes of one job. A structure takes part through a function
/// `fields(archive, value)` that passes its members to the archive, for writing and reading alike.
namespace georank::shim::wire {

template <class Value>
concept Plain = std::is_trivially_copyable_v<Value>;

template <class Value>
inline constexpr bool kIsList = false;
template <class Item>
inline constexpr bool kIsList<std::vector<Item>> = true;
template <>
inline constexpr bool kIsList<std::string> = true;

template <class Value>
inline constexpr bool kIsOptional = false;
template <class Item>
inline constexpr bool kIsOptional<std::optional<Item>> = true;

/// Walks a value. `Stream::move(address, size)` carries its bytes one way or the other.
template <class Stream>
class Archive : public Stream {
 public:
  using Stream::Stream;

  template <class... Values>
  void operator()(Values&... values) {
    (carry(values), ...);
  }

 private:
  template <class Value>
  void carry(Value& value) {
    if constexpr (Plain<Value>) {
      this->move(&value, sizeof value);
    } else if constexpr (kIsList<Value>) {
      carry_list(value);
    } else if constexpr (kIsOptional<Value>) {
      bool is_there = value.has_value();
      carry(is_there);
      if (is_there) carry(value ? *value : value.emplace());
    } else {
      fields(*this, value);
    }
  }

  template <class List>
  void carry_list(List& list) {
    using Item = typename List::value_type;
    std::size_t size = list.size();
    carry(size);
    list.resize(size);
    if constexpr (std::is_same_v<Item, bool>) {
      for (auto&& item : list) {
        bool flag = item;
        carry(flag);
        item = flag;
      }
    } else if constexpr (Plain<Item>) {
      if (size > 0) this->move(list.data(), size * sizeof(Item));
    } else {
      for (Item& item : list) carry(item);
    }
  }
};

struct Writing {
  static constexpr bool kReads = false;
  void move(const void* address, std::size_t size) {
    bytes.append(static_cast<const char*>(address), size);
  }
  std::string bytes;
};

struct Reading {
  static constexpr bool kReads = true;
  explicit Reading(std::string_view all) : bytes(all) {}
  void move(void* address, std::size_t size) {
    std::memcpy(address, bytes.data(), size);
    bytes.remove_prefix(size);
  }
  std::string_view bytes;
};

template <class Value>
std::string pack(const Value& value) {
  Archive<Writing> archive;
  // Writing leaves the value as it is.
  archive(const_cast<Value&>(value));
  return std::move(archive.bytes);
}

template <class Value>
Value unpack(std::string_view bytes) {
  Value value{};
  Archive<Reading> archive(bytes);
  archive(value);
  return value;
}

/// Reads plain values that lie one after another, with no count before them.
template <Plain Item>
std::vector<Item> as_items(std::string_view bytes) {
  std::vector<Item> items(bytes.size() / sizeof(Item));
  if (!items.empty()) std::memcpy(items.data(), bytes.data(), items.size() * sizeof(Item));
  return items;
}

}  // namespace georank::shim::wire
