#pragma once

#include <mpi.h>

#include <functional>
#include <optional>
#include <string>
#include <string_view>

/// Single messages on a communicator of the shim's own.
namespace georank::shim {

enum class Tag { kCollective, kSnapshot, kProbe };

/// A message on its way. Its bytes must stay until it is done.
class Outgoing {
 public:
  /// With `is_synchronous`, it is done only once the receiver has taken it.
  Outgoing(std::string_view bytes, int destination, Tag tag, MPI_Comm comm,
           bool is_synchronous = false);
  Outgoing(const Outgoing&) = delete;
  Outgoing& operator=(const Outgoing&) = delete;

  bool is_done();

 private:
  MPI_Request request_ = MPI_REQUEST_NULL;
};

/// A message that is to come. It must stay in its place until it is done.
class Incoming {
 public:
  Incoming(int source, Tag tag, MPI_Comm comm) : source_(source), tag_(tag), comm_(comm) {}
  Incoming(const Incoming&) = delete;
  Incoming& operator=(const Incoming&) = delete;

  /// Whether a message has been taken. Its bytes may not be all there yet.
  bool has_begun();
  bool is_done();

  std::string bytes;

 private:
  int source_;
  Tag tag_;
  MPI_Comm comm_;
  std::optional<MPI_Request> request_;
};

bool has_ended(MPI_Request& request);

/// Waits without spinning, so that ranks with work get the processor.
void wait_until(const std::function<bool()>& is_done);

}  // namespace georank::shim
