#include "core/store/store_folder.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <span>

#include "core/io/descriptor.hpp"
#include "core/io/kernel_file.hpp"
#include "core/io/output_file.hpp"

namespace georank {
namespace {

using Path = StoreFolder::Path;
using OffLimits = StoreFolder::OffLimits;

/// One guarded call reads up to this much, or takes the status of this many files.
constexpr std::size_t kBytesOfCall = 1 << 20;
constexpr std::size_t kItemsOfCall = 16;

[[noreturn]] void fail_to(const char* verb, const Path& path) {
  throw std::runtime_error(concat(path.string(), ": cannot be ", verb, ": ", std::strerror(errno)));
}

/// A name below a store's base, with all that a guarded call needs to get there.
struct Place {
  Path base;
  Path name;
  bool must_be_own;

  [[nodiscard]] Path path() const { return base / name; }

  void check(const struct stat& status, mode_t type, const Path& found) const {
    const char* fault = nullptr;
    if (S_ISLNK(status.st_mode)) {
      fault = "is a link";
    } else if ((status.st_mode & S_IFMT) != type) {
      fault = type == S_IFDIR ? "is not a folder" : "is not a file";
    } else if (must_be_own && (status.st_uid != geteuid() || (status.st_mode & 022) != 0)) {
      fault = "could have been written by another user";
    }
    if (fault != nullptr) throw OffLimits(concat(found.string(), ": ", fault));
  }

  /// Opens one part of the name. The result is not valid, and errno is set, if that fails.
  [[nodiscard]] Descriptor open_part(int folder, const Path& part, mode_t type,
                                     const Path& whole) const {
    // Even opening a pipe or a device can disturb its users. O_DIRECTORY opens neither, and for a
    // file the first look is at the name.
    constexpr int kFlags = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC;
    struct stat status {};
    Descriptor opened(type == S_IFDIR ? openat(folder, part.c_str(), kFlags | O_DIRECTORY) : -1);
    if (!opened) {
      if (fstatat(folder, part.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) return opened;
      check(status, type, whole);
      opened = Descriptor(openat(folder, part.c_str(), kFlags));
    }
    if (opened && fstat(*opened, &status) == 0) check(status, type, whole);
    return opened;
  }

  [[nodiscard]] Descriptor open_folder(const Path& folder) const {
    if (folder.empty()) {
      Descriptor opened(open(base.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
      // A folder for all users may let them add to it, but not list it.
      return opened || errno != EACCES
                 ? std::move(opened)
                 : Descriptor(open(base.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
    }
    if (!folder.has_parent_path())
      return open_part(AT_FDCWD, base / folder, S_IFDIR, base / folder);
    Descriptor parent = open_folder(folder.parent_path());
    if (!parent) return parent;
    return open_part(*parent, folder.filename(), S_IFDIR, base / folder);
  }

  [[nodiscard]] Descriptor make_folder(const Path& folder) const {
    if (Descriptor there = open_folder(folder)) return there;
    if (folder.empty()) {
      make_base(base);
    } else if (mkdirat(*make_folder(folder.parent_path()), folder.filename().c_str(), S_IRWXU) !=
                   0 &&
               errno != EEXIST) {
      fail_to("made", base / folder);
    }
    Descriptor made = open_folder(folder);
    if (!made) fail_to("made", base / folder);
    return made;
  }

  static void make_base(const Path& folder) {
    std::error_code ignored;
    if (std::filesystem::is_directory(folder, ignored)) return;
    if (folder.has_relative_path()) make_base(folder.parent_path());
    if (mkdir(folder.c_str(), S_IRWXU) != 0 && errno != EEXIST) fail_to("made", folder);
  }

  /// Not valid if the folder is absent or off limits.
  [[nodiscard]] Descriptor try_folder(const Path& folder) const {
    try {
      return open_folder(folder);
    } catch (const OffLimits&) {
      return Descriptor(-1);
    }
  }
};

void replace_file(const Place& place, std::string_view text) {
  const Descriptor folder = place.make_folder(place.name.parent_path());
  const std::string name = place.name.filename();
  if (struct stat status{}; fstatat(*folder, name.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0) {
    place.check(status, S_IFREG, place.path());
  }
  std::string temporary;
  Descriptor file(open_temporary(*folder, name, S_IRUSR | S_IWUSR, temporary));
  if (!file) fail_to("written", place.path());
  if (!write_whole(*file, text) || close(file.release()) != 0 ||
      renameat(*folder, temporary.c_str(), *folder, name.c_str()) != 0) {
    const int error = errno;
    unlinkat(*folder, temporary.c_str(), 0);
    errno = error;
    fail_to("written", place.path());
  }
}

std::optional<std::string> read_file(const Place& place, std::size_t most_bytes) {
  Descriptor file = place.open_folder(place.name.parent_path());
  if (file) file = place.open_part(*file, place.name.filename(), S_IFREG, place.path());
  if (file) return read_up_to(*file, most_bytes);
  if (errno == ENOENT || errno == ENOTDIR) return std::nullopt;
  reject(place.path().string(), ": cannot be read: ", std::strerror(errno));
}

}  // namespace

StoreFolder::StoreFolder(Path base, Path inner, bool must_be_own, FileGuard guard)
    : base_(std::move(base)),
      inner_(std::move(inner)),
      must_be_own_(must_be_own),
      guard_(std::move(guard)) {}

std::optional<TextFile> StoreFolder::read(const Path& name, std::size_t most_bytes) const {
  const Place place{base_, inner_ / name, must_be_own_};
  // The guard must know how much is to be read, and nearly all files are small.
  for (std::size_t most = std::min(most_bytes, kBytesOfCall);;
       most = std::min(most_bytes, 8 * most)) {
    auto bytes = guard_.run([place, most] { return read_file(place, most); }, most);
    if (!bytes) return std::nullopt;
    if (bytes->size() < most || most == most_bytes) {
      return TextFile::decode(place.path(), std::move(*bytes));
    }
  }
}

void StoreFolder::write(const Path& name, std::string text) const {
  const std::size_t bytes = text.size();
  guard_.run([place = Place{base_, inner_ / name, must_be_own_},
              text = std::move(text)] { replace_file(place, text); },
             bytes);
}

void StoreFolder::make_folder(const Path& name) const {
  guard_.run([place = Place{base_, inner_ / name, must_be_own_}] {
    static_cast<void>(place.make_folder(place.name));
  });
}

double StoreFolder::free_bytes() const {
  return guard_.run([base = base_]() -> double {
    struct statvfs disk {};
    if (statvfs(base.c_str(), &disk) != 0 || disk.f_blocks == 0) return INFINITY;
    return static_cast<double>(disk.f_bavail) * static_cast<double>(disk.f_frsize);
  });
}

void StoreFolder::remove(const Path& name) const {
  guard_.run([place = Place{base_, inner_ / name, must_be_own_}] {
    const Descriptor folder = place.try_folder(place.name.parent_path());
    const std::string last = place.name.filename();
    if (folder && unlinkat(*folder, last.c_str(), 0) != 0 && errno != ENOENT) {
      unlinkat(*folder, last.c_str(), AT_REMOVEDIR);
    }
  });
}

std::vector<std::string> StoreFolder::names_in(const Path& folder) const {
  auto names =
      guard_.run([place = Place{base_, folder.empty() ? inner_ : inner_ / folder, must_be_own_}] {
        std::vector<std::string> found;
        Descriptor opened = place.try_folder(place.name);
        DIR* const listing = opened ? fdopendir(*opened) : nullptr;
        if (listing == nullptr) return found;
        opened.release();
        while (const dirent* const next = readdir(listing)) {
          if (const std::string_view name = next->d_name; name != "." && name != "..") {
            found.emplace_back(name);
          }
        }
        closedir(listing);
        return found;
      });
  std::ranges::sort(names);
  return names;
}

std::vector<StoreFolder::Item> StoreFolder::items_in(const Path& folder) const {
  const auto names = names_in(folder);
  std::vector<Item> items;
  for (std::size_t first = 0; first < names.size(); first += kItemsOfCall) {
    const auto next = std::span(names).subspan(first, std::min(kItemsOfCall, names.size() - first));
    const auto found =
        guard_.run([root = path(), folder, some = std::vector(next.begin(), next.end())] {
          std::vector<Item> with_status;
          for (const std::string& name : some) {
            // Other jobs remove files meanwhile.
            if (struct stat status{};
                lstat((root / folder / name).c_str(), &status) == 0 && !S_ISLNK(status.st_mode)) {
              with_status.push_back(
                  {folder / name, seconds_of(status.st_mtim), static_cast<double>(status.st_size)});
            }
          }
          return with_status;
        });
    items.insert(items.end(), found.begin(), found.end());
  }
  return items;
}

}  // namespace georank
