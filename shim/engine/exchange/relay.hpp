#pragma once

#include <list>
#include <map>

#include "shim/engine/exchange/collective.hpp"
#include "shim/engine/exchange/message.hpp"

namespace georank::shim {

/// Passes posts on towards the root, and never waits. Where the next rank does not take them, as
/// when it makes no MPI call, they go by another of the Tree's ways.
class Relay {
 public:
  struct Post {
    int slot = 0;
    /// A slot's later post replaces its earlier one.
    int number = 0;
    std::string bytes;
  };

  explicit Relay(const Collective& slots);

  void post(std::string bytes);

  /// Takes what has come, and sends what it can. Returns whether anything came or is on its way.
  bool poll();

  /// At the root: the posts that have come since the last call.
  std::vector<Post> take();

  /// Collective. Goes on passing posts until all ranks are here, and then takes in those that are
  /// still on their way, so that MPI can be finalized.
  void end();

 private:
  /// The way to one of the neighbours above.
  struct Way {
    int slot = 0;
    std::string bytes = {};
    std::optional<Outgoing> message = std::nullopt;
    double start = 0;
    int polls = 0;
    /// Its posts have been sent by another way.
    bool is_given_up = false;
  };

  bool receive();
  void send();
  [[nodiscard]] bool is_sending() const;

  const Collective& slots_;
  int own_number_ = 0;
  bool is_closed_ = false;
  std::list<Incoming> incoming_;
  std::list<Way> ways_;
  /// By slot: the posts that are yet to be passed on, and the number of the last that came.
  std::map<int, Post> waiting_;
  std::map<int, int> last_number_;
};

template <class Archive>
void fields(Archive& archive, Relay::Post& post) {
  archive(post.slot, post.number, post.bytes);
}

}  // namespace georank::shim
