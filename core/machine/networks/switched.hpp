#pragma once

#include <cstdint>
#include <unordered_map>
#include <utility>

#include "core/base/numbers.hpp"
#include "core/machine/networks/network.hpp"

namespace georank {

/// The base of networks with short routes, which name their links one by one.
class SwitchedNetwork : public Network {
 public:
  /// Receives a link's class, the index of its bandwidth, and the numbers that tell it from the
  /// other links of its class.
  using Cross = std::function<void(int link_class, int level, std::span<const int> identity)>;

  explicit SwitchedNetwork(NetworkSpec spec) : spec_(std::move(spec)) {}

  virtual void route(Position from, Position to, const Cross& cross) const = 0;

  [[nodiscard]] std::unique_ptr<LinkLoads> make_link_loads() const final {
    return std::make_unique<Loads>(*this);
  }

 private:
  class Loads : public LinkLoads {
   public:
    explicit Loads(const SwitchedNetwork& network) : network_(network) {}

    [[nodiscard]] std::unique_ptr<LinkLoads> clone() const override {
      return std::make_unique<Loads>(*this);
    }

    void route(Position from, Position to, double volume) override {
      network_.route(from, to, [this, volume](int link_class, int level, Position identity) {
        // A 64-bit hash stands for the link.
        std::uint64_t key = link_class + 1;
        for (const int part : identity) key = (key ^ (key >> 29)) * 0x9e3779b97f4a7c15 + part;
        const auto [entry, is_new] = index_.try_emplace(key, length(links_));
        if (is_new) links_.push_back({link_class, 0, network_.spec_.bandwidth(level, 0)});
        links_[entry->second].data += volume;
      });
    }

    void for_each_link(const std::function<void(const Link&)>& visit) const override {
      for (const Link& link : links_) visit(link);
    }

   private:
    const SwitchedNetwork& network_;
    std::unordered_map<std::uint64_t, int> index_;
    std::vector<Link> links_;
  };

  NetworkSpec spec_;
};

}  // namespace georank
