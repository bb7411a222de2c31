#include "core/io/text_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "core/base/limits.hpp"
#include "core/io/file_guard.hpp"
#include "core/io/gzip.hpp"
#include "core/io/input_file.hpp"

namespace georank {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  int unit_bytes;
  bool big_endian;
};

/// Without a byte-order mark, the zero bytes of the first character tell the encoding.
Encoding detect_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return {1, false};
  if (bytes.size() >= 4 && bytes.substr(2, 2) == "\0\0"sv) return {4, false};
  if (bytes.starts_with("\0\0"sv)) return {4, true};
  if (bytes.starts_with("\xff\xfe") || bytes[1] == '\0') return {2, false};
  if (bytes.starts_with("\xfe\xff") || bytes[0] == '\0') return {2, true};
  return {1, false};
}

void append_utf8(std::string& text, char32_t code) {
  constexpr std::array<char32_t, 4> kLead{0, 0xc0, 0xe0, 0xf0};
  const int more = static_cast<int>(code >= 0x80) + static_cast<int>(code >= 0x800) +
                   static_cast<int>(code >= 0x10000);
  text += static_cast<char>(kLead[more] | (code >> (6 * more)));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3f));
}

std::string to_utf8(std::string_view bytes, Encoding encoding) {
  const std::size_t size = encoding.unit_bytes;
  const auto take = [&] {
    char32_t unit = 0;
    for (std::size_t i = 0; i < size; ++i) {
      unit = unit << 8 | static_cast<unsigned char>(bytes[encoding.big_endian ? i : size - 1 - i]);
    }
    bytes.remove_prefix(size);
    return unit;
  };
  std::string text;
  while (bytes.size() >= size) {
    char32_t code = take();
    if (size == 2 && code >> 10 == 0x36 && bytes.size() >= size) {
      code = 0x10000 + ((code & 0x3ff) << 10 | (take() & 0x3ff));
    }
    append_utf8(text, code);
  }
  return text;
}

/// What editors and spreadsheets slip in, and what it stands for.
constexpr auto kReplacements = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"\r\r\n", "\n"},
    {"\r\n", "\n"},
    {"\r", "\n"},
    {"\x1a", ""},           // end-of-file mark
    {"\xef\xbb\xbf", ""},   // byte-order mark
    {"\xe2\x80\x8b", ""},   // zero-width space
    {"\xc2\xa0", " "},      // no-break space
    {"\xe2\x88\x92", "-"},  // minus sign
});

void normalise(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const auto* found = kReplacements.end();
    if (byte == '\r' || byte == 0x1a || byte >= 0x80) {
      found = std::ranges::find_if(kReplacements, [&](const auto& entry) {
        return std::string_view(text).substr(at).starts_with(entry.first);
      });
    }
    if (found == kReplacements.end()) {
      text[kept++] = text[at];
      continue;
    }
    at += found->first.size() - 1;
    for (const char c : found->second) text[kept++] = c;
  }
  text.resize(kept);
}

std::string read_bytes(const std::string& path) {
  InputFile file(path);
  if (!file) reject(path, ": cannot be read: ", std::strerror(errno));
  std::string bytes;
  std::vector<char> block(1 << 16);
  while (true) {
    if (std::max<std::int64_t>(file.size(), std::ssize(bytes)) > limits::kFileBytes) {
      reject(path, ": is past the limit of ", limits::kFileBytes >> 30, " GiB");
    }
    const ssize_t count = file.read(block);
    if (count < 0) reject(path, ": cannot be read: ", std::strerror(errno));
    const std::string_view piece(block.data(), count);
    bytes += piece;
    // No encoding of text has eight zero bytes in a row, so decode() will refuse it.
    const bool is_binary = piece.find("\0\0\0\0\0\0\0\0"sv) != std::string_view::npos;
    if (count == 0 || (is_binary && !is_gzip(bytes))) return bytes;
  }
}

}  // namespace

TextFile TextFile::decode(std::string name, std::string bytes) {
  if (is_gzip(bytes)) bytes = with_origin(name, [&] { return gunzip(bytes); });
  const Encoding encoding = detect_encoding(bytes);
  TextFile file{std::move(name),
                encoding.unit_bytes == 1 ? std::move(bytes) : to_utf8(bytes, encoding)};
  if (file.text.find('\0') != std::string::npos) {
    reject(file.name,
           ": is not a text file; if it is a spreadsheet, or packed otherwise than by gzip, save "
           "it as text");
  }
  normalise(file.text);
  return file;
}

TextFile TextFile::read(const std::string& path) {
  return decode(path, FileGuard::patient().run([path] { return read_bytes(path); }));
}

}  // namespace georank
