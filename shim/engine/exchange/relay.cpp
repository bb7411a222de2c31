#include "shim/engine/exchange/relay.hpp"

#include "shim/engine/exchange/wire.hpp"

namespace georank::shim {
namespace {

/// A neighbour counts as silent after both of these. In a program that calls MPI seldom, the polls
/// stand for its steps.
constexpr double kSilentSeconds = 0.5;
constexpr int kSilentPolls = 3;

/// Once a message has this much, further posts wait for the next.
constexpr std::size_t kBatchBytes = 4 << 20;

}  // namespace

Relay::Relay(const Collective& slots) : slots_(slots) {
  for (const int slot : slots.tree().above) ways_.emplace_back().slot = slot;
}

void Relay::post(std::string bytes) {
  waiting_[slots_.rank()] = {slots_.rank(), ++own_number_, std::move(bytes)};
}

bool Relay::receive() {
  if (!slots_.tree().is_above_others) return false;
  while (incoming_.emplace_back(MPI_ANY_SOURCE, Tag::kSnapshot, slots_.comm()).has_begun()) {
  }
  incoming_.pop_back();
  const bool has_news = !incoming_.empty();
  incoming_.remove_if([this](Incoming& message) {
    if (!message.is_done()) return false;
    for (Post& post : wire::unpack<std::vector<Post>>(message.bytes)) {
      int& last = last_number_[post.slot];
      if (post.number <= last) continue;
      last = post.number;
      waiting_[post.slot] = std::move(post);
    }
    return true;
  });
  return has_news;
}

void Relay::send() {
  bool may_send = !is_closed_;
  for (Way& way : ways_) {
    if (way.message && way.message->is_done()) {
      way.message.reset();
      std::string().swap(way.bytes);
    }
    if (way.message && !way.is_given_up && &way != &ways_.back() && ++way.polls >= kSilentPolls &&
        PMPI_Wtime() > way.start + kSilentSeconds) {
      way.is_given_up = true;
      for (Post& post : wire::unpack<std::vector<Post>>(way.bytes)) {
        waiting_.try_emplace(post.slot, std::move(post));
      }
    }
    if (may_send && !way.message && !waiting_.empty()) {
      std::vector<Post> batch;
      for (std::size_t size = 0; size < kBatchBytes && !waiting_.empty();) {
        size +=
            batch.emplace_back(std::move(waiting_.extract(waiting_.begin()).mapped())).bytes.size();
      }
      way.bytes = wire::pack(batch);
      way.message.emplace(way.bytes, way.slot, Tag::kSnapshot, slots_.comm(), true);
      way.start = PMPI_Wtime();
      way.polls = 0;
      way.is_given_up = false;
    }
    may_send = may_send && way.message && way.is_given_up;
  }
}

bool Relay::is_sending() const {
  return std::ranges::any_of(ways_, [](const Way& way) { return way.message.has_value(); });
}

bool Relay::poll() {
  const bool has_news = receive();
  send();
  return has_news || is_sending();
}

std::vector<Relay::Post> Relay::take() {
  std::vector<Post> posts;
  for (auto& [slot, post] : std::exchange(waiting_, {})) posts.push_back(std::move(post));
  return posts;
}

void Relay::end() {
  const Collective polling = slots_.with_idle_work([this] { poll(); });
  polling.barrier();
  is_closed_ = true;
  wait_until([this] {
    poll();
    return !is_sending();
  });
  polling.barrier();
  wait_until([this] { return !poll(); });
  waiting_.clear();
}

}  // namespace georank::shim
