#include "core/slots/places.hpp"

#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "core/base/names.hpp"
#include "core/base/text.hpp"
#include "core/io/file_guard.hpp"
#include "core/io/input_file.hpp"
#include "core/io/kernel_file.hpp"

namespace georank {
namespace {

/// The kernel's numbers for NFS, Lustre, GPFS, BeeGFS, Ceph, PanFS, WekaFS, OrangeFS, AFS, two
/// versions of SMB and Cray's DVS.
constexpr std::array<std::uint32_t, 12> kFileServers{0x6969,     0x0bd00bd0, 0x47504653, 0x19830326,
                                                     0x00c36400, 0xaad7aaea, 0x18031977, 0x20030528,
                                                     0x5346414f, 0xff534d42, 0xfe534d42, 0x3e3f};
/// Those of ext4, XFS, Btrfs, ZFS, tmpfs, ramfs and overlays.
constexpr std::array<std::uint32_t, 7> kOwnDisks{0xef53,     0x58465342, 0x9123683e, 0x2fc12fc1,
                                                 0x01021994, 0x858458f6, 0x794c7630};

constexpr int kMostPaths = 16;
/// A larger file is known by its size and its time.
constexpr std::int64_t kMostBytesRead = 1 << 16;

class Finder {
 public:
  void add(const std::string& path, const struct stat& status) {
    struct statfs system {};
    const auto type =
        static_cast<std::uint32_t>(statfs(path.c_str(), &system) == 0 ? system.f_type : 0);
    const bool is_served = std::ranges::count(kFileServers, type) > 0;
    if (S_ISREG(status.st_mode) && !is_served) {
      const bool is_read = status.st_size <= kMostBytesRead && !may_be_offline(status);
      identity_ +=
          concat(status.st_size, ' ', is_read ? hash_of_contents(path) : status.st_mtime, ' ');
    }
    if (!S_ISDIR(status.st_mode)) return;
    identity_ += concat(status.st_ino, ' ');
    if (is_served) return;
    devices_ += concat(status.st_dev, ' ');
    changes_ += concat(status.st_ctim.tv_sec, ' ', status.st_ctim.tv_nsec, ' ');
    is_own_ = is_own_ || std::ranges::count(kOwnDisks, type) > 0;
  }

  [[nodiscard]] Place place() const {
    if (devices_.empty()) return {short_hash(identity_)};
    // Nodes that boot from one image have the same inodes and devices.
    return {short_hash(identity_),
            short_hash(read_kernel_file("/proc/sys/kernel/random/boot_id") + devices_) | 1,
            is_own_ ? 0 : short_hash(changes_) | 1};
  }

 private:
  std::string identity_;
  std::string devices_;
  std::string changes_;
  bool is_own_ = false;
};

}  // namespace

std::uint32_t short_hash(std::string_view text) {
  const std::uint64_t hash = stable_hash(text);
  return static_cast<std::uint32_t>(hash ^ hash >> 32);
}

Place Place::of_working_folder() {
  Finder finder;
  if (struct stat status{}; stat(".", &status) == 0) finder.add(".", status);
  return finder.place();
}

Place Place::of_arguments(std::span<const std::string_view> arguments) {
  Finder finder;
  int count = 0;
  for (const std::string_view argument : arguments) {
    // An argument may be a setting or a list, as OpenFOAM's roots are.
    auto pieces = words(argument, "=,:;()\"' ");
    if (pieces.size() > 1 && argument.starts_with('/')) pieces.push_back(argument);
    for (const std::string_view piece : pieces) {
      if (piece.starts_with('-') || to_number(piece) || ++count > kMostPaths) continue;
      std::string path(piece);
      struct stat status {};
      if (stat(path.c_str(), &status) != 0) {
        path.resize(path.rfind('/') + 1);
        if (path.size() < 2 || stat(path.c_str(), &status) != 0) continue;
      }
      // What lies in a folder that the user cannot write is no rank's own.
      if (!S_ISDIR(status.st_mode) || access(path.c_str(), W_OK) == 0) finder.add(path, status);
    }
  }
  return finder.place();
}

std::uint64_t hash_of_contents(const std::string& path) {
  return FileGuard::patient().run([path] {
    InputFile file(path);
    std::string block(kMostBytesRead, '\0');
    std::uint64_t hash = 0;
    for (ssize_t size = 0; file && (size = file.read(block)) > 0;) {
      hash = 31 * hash + std::hash<std::string_view>()(std::string_view(block).substr(0, size));
    }
    return hash;
  });
}

}  // namespace georank
