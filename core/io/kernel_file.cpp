#include "core/io/kernel_file.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cerrno>

#include "core/base/text.hpp"
#include "core/io/descriptor.hpp"

namespace georank {

std::string read_up_to(int descriptor, std::size_t most_bytes) {
  std::string bytes;
  std::vector<char> block(std::min<std::size_t>(most_bytes, 1 << 16));
  while (bytes.size() < most_bytes) {
    const ssize_t count =
        read(descriptor, block.data(), std::min(block.size(), most_bytes - bytes.size()));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) break;
    bytes.append(block.data(), count);
  }
  return bytes;
}

std::string read_kernel_file(const std::string& path, std::size_t most_bytes) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  return file ? read_up_to(*file, most_bytes) : "";
}

std::optional<std::int64_t> read_kernel_number(const std::string& path, std::string_view label) {
  const std::string text = read_kernel_file(path);
  for (const std::string_view line : split(text, "\n")) {
    if (!line.starts_with(label)) continue;
    const auto rest = words(line.substr(label.size()), " \t");
    if (!rest.empty()) return to_integer(rest[0]);
  }
  return std::nullopt;
}

ProcessStatus status_of_process(int process) {
  const std::string status = read_kernel_file(concat("/proc/", process, "/stat"));
  // The name before the bracket may hold anything. The state and the parent follow it.
  const auto fields = words(std::string_view(status).substr(status.rfind(')') + 1));
  constexpr std::size_t kStart = 19;
  if (fields.size() <= kStart) return {};
  return {fields[0] != "Z", static_cast<int>(to_integer(fields[1]).value_or(0)), fields[0] == "R",
          to_integer(fields[kStart]).value_or(0)};
}

}  // namespace georank
