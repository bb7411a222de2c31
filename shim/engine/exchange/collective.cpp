#include "shim/engine/exchange/collective.hpp"

#include <list>
#include <utility>

#include "core/base/numbers.hpp"
#include "shim/engine/exchange/message.hpp"
#include "shim/engine/exchange/wire.hpp"

namespace georank::shim {
namespace {

/// A message that is shorter than this is the last of its text.
constexpr std::size_t kMessageBytes = 4 << 20;
constexpr std::int64_t kRoundBytes = 32 << 20;

template <class Value>
std::string_view bytes_of(std::span<Value> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

struct PieceHead {
  std::int64_t key;
  std::size_t size;
};

}  // namespace

Collective::Collective(MPI_Comm comm) : comm_(comm) {
  PMPI_Comm_rank(comm, &rank_);
  PMPI_Comm_size(comm, &size_);
  tree_ = Tree::of(rank_, size_);
}

Collective Collective::among(std::span<const int> ranks) const {
  Collective part(comm_);
  for (const int rank : ranks) part.members_.push_back(address_of(rank));
  part.rank_ = static_cast<int>(std::ranges::find(ranks, rank_) - ranks.begin());
  part.size_ = length(ranks);
  part.tree_ = Tree::of(part.rank_, part.size_);
  return part;
}

void Collective::follow_nodes(std::span<const int> node_of_rank) {
  tree_ = Tree::of(rank_, node_of_rank);
}

Collective Collective::with_idle_work(std::function<void()> work) const {
  Collective copy = *this;
  copy.idle_work_ = std::move(work);
  return copy;
}

void Collective::send(std::string_view bytes, std::span<const int> ranks) const {
  for (std::size_t done = 0; done <= bytes.size(); done += kMessageBytes) {
    std::list<Outgoing> messages;
    for (auto rank = ranks.rbegin(); rank != ranks.rend(); ++rank) {
      messages.emplace_back(bytes.substr(done, kMessageBytes), address_of(*rank), Tag::kCollective,
                            comm_);
    }
    wait_until([&] {
      idle_work_();
      return std::ranges::all_of(messages, &Outgoing::is_done);
    });
  }
}

void Collective::receive(std::string& bytes, int rank) const {
  for (std::size_t size = kMessageBytes; size == kMessageBytes;) {
    Incoming message(address_of(rank), Tag::kCollective, comm_);
    wait_until([&] {
      idle_work_();
      return message.is_done();
    });
    size = message.bytes.size();
    bytes += message.bytes;
  }
}

void Collective::send_up(std::string_view bytes) const {
  if (!is_root()) send(bytes, std::span(tree_.above).first(1));
}

void Collective::spread(std::string& bytes) const {
  if (!is_root()) {
    bytes.clear();
    receive(bytes, tree_.above[0]);
  }
  send(bytes, tree_.children);
}

std::string Collective::concatenate(std::string bytes) const {
  for (const int child : tree_.children) receive(bytes, child);
  send_up(bytes);
  return is_root() ? std::move(bytes) : "";
}

template <class Value, class Combine>
void Collective::reduce(std::span<Value> values, const Combine& combine) const {
  for (const int child : tree_.children) {
    std::string bytes;
    receive(bytes, child);
    std::ranges::transform(values, wire::as_items<Value>(bytes), values.begin(), combine);
  }
  std::string bytes(bytes_of(values));
  send_up(bytes);
  spread(bytes);
  std::ranges::copy(wire::as_items<Value>(bytes), values.begin());
}

void Collective::broadcast(std::string& bytes, int from) const {
  if (from != 0) bytes = concatenate(rank_ == from ? std::move(bytes) : "");
  spread(bytes);
}

void Collective::broadcast(std::span<int> values, int from) const {
  std::string bytes(rank_ == from ? bytes_of(values) : "");
  broadcast(bytes, from);
  std::ranges::copy(wire::as_items<int>(bytes), values.begin());
}

std::string Collective::scatter(std::string bytes, std::size_t size) const {
  if (!is_root()) {
    bytes.clear();
    receive(bytes, tree_.above[0]);
  }
  // Each subtree is a range of ranks, and the last child's ends where this rank's does.
  for (auto child = tree_.children.rbegin(); child != tree_.children.rend(); ++child) {
    const std::size_t start = (*child - rank_) * size;
    send(std::string_view(bytes).substr(start), std::array{*child});
    bytes.resize(start);
  }
  return bytes;
}

void Collective::minimum(std::span<double> values) const {
  reduce(values, [](double a, double b) { return std::min(a, b); });
}

void Collective::maximum(std::span<std::int64_t> values) const {
  reduce(values, [](std::int64_t a, std::int64_t b) { return std::max(a, b); });
}

void Collective::bitwise_or(std::span<std::uint64_t> values) const {
  reduce(values, std::bit_or());
}

std::int64_t Collective::sum(std::int64_t value) const {
  reduce(std::span(&value, 1), std::plus());
  return value;
}

std::vector<Collective::Piece> Collective::gather(std::span<const Piece> pieces) const {
  std::string own;
  for (const auto& [key, bytes] : pieces) own += wire::pack(PieceHead{key, bytes.size()}) + bytes;
  const std::string all = concatenate(std::move(own));
  std::vector<Piece> gathered;
  for (std::string_view rest = all; !rest.empty();) {
    const auto [key, size] = wire::unpack<PieceHead>(rest);
    gathered.push_back({static_cast<int>(key), std::string(rest.substr(sizeof(PieceHead), size))});
    rest.remove_prefix(sizeof(PieceHead) + size);
  }
  std::ranges::sort(gathered, {}, &Piece::key);
  return gathered;
}

std::string Collective::gather(std::string_view bytes) const {
  std::string all;
  for (const Piece& piece : gather(std::array{Piece{rank_, std::string(bytes)}}))
    all += piece.bytes;
  return all;
}

std::string Collective::collect(std::vector<Piece> pieces, int keys, const Consume& consume) const {
  std::ranges::sort(pieces, {}, &Piece::key);
  std::int64_t own_bytes = 0;
  for (const Piece& piece : pieces)
    own_bytes += std::ssize(piece.bytes) + std::int64_t{sizeof(PieceHead)};
  const auto keys_in_round = static_cast<int>((keys - 1) / (sum(own_bytes) / kRoundBytes + 1) + 1);

  std::string failure;
  auto next = pieces.begin();
  for (int first = 0; first < keys; first += keys_in_round) {
    const auto end = std::ranges::lower_bound(pieces, first + keys_in_round, {}, &Piece::key);
    const auto all = gather(std::span(std::exchange(next, end), end));
    try {
      for (auto piece = all.begin(); piece != all.end() && failure.empty(); ++piece)
        consume(piece->key, piece->bytes);
    } catch (const std::exception& error) {
      failure = error.what();
    }
  }
  return failure;
}

}  // namespace georank::shim
