#include "core/io/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>
#include <vector>

#include "core/base/error.hpp"
#include "core/io/shared_library.hpp"

namespace georank {
namespace {

/// Deflate packs at most this many bytes into one.
constexpr std::int64_t kHighestRatio = 1032;

/// Calls `take(piece)` for each piece of the unpacked bytes.
template <class Take>
void inflate_members(std::string_view bytes, bool checks_sums, const Take& take) {
  constexpr int kGzipWindow = MAX_WBITS + 16;
  const SharedLibrary zlib("libz.so.1", GEORANK_ZLIB);
  z_stream stream{};
  if (GEORANK_FIND(zlib, inflateInit2_)(&stream, kGzipWindow, ZLIB_VERSION, sizeof stream) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream,
                                                             GEORANK_FIND(zlib, inflateEnd));
  GEORANK_FIND(zlib, inflateValidate)(&stream, static_cast<int>(checks_sums));
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::vector<char> block(1 << 18);
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = static_cast<uInt>(block.size());
    const int status = GEORANK_FIND(zlib, inflate)(&stream, Z_NO_FLUSH);
    if (status == Z_BUF_ERROR) reject("is a gzip file that is cut short");
    if (status != Z_OK && status != Z_STREAM_END) {
      reject("is a damaged gzip file: ",
             stream.msg != nullptr ? stream.msg : GEORANK_FIND(zlib, zError)(status));
    }
    take(std::string_view(block.data(), block.size() - stream.avail_out));
    if (status != Z_STREAM_END) continue;
    // Tapes and some tools pad the last member with zeros.
    const auto rest = bytes.substr(bytes.size() - stream.avail_in);
    if (rest.find_first_not_of('\0') == std::string_view::npos) return;
    GEORANK_FIND(zlib, inflateReset)(&stream);
  }
}

/// The size of the last member, modulo 2^32, which a whole file states in its last four bytes.
std::int64_t stated_size(std::string_view bytes) {
  std::int64_t size = 0;
  for (std::size_t i = 1; i <= 4 && i <= bytes.size(); ++i) {
    size = size << 8 | static_cast<unsigned char>(bytes[bytes.size() - i]);
  }
  return size;
}

}  // namespace

std::string gunzip(std::string_view bytes, std::int64_t most_bytes) {
  const std::string limit = concat(static_cast<double>(most_bytes) / (1 << 30), " GiB");
  const std::int64_t stated = stated_size(bytes);
  if (stated > most_bytes && stated <= kHighestRatio * std::ssize(bytes)) {
    reject("unpacks past the limit of ", limit, ", or is a gzip file that is cut short");
  }
  std::int64_t size = 0;
  bool is_binary = false;
  inflate_members(bytes, false, [&](std::string_view piece) {
    // No encoding of text has eight zero bytes in a row.
    const auto start = piece.substr(0, 8);
    is_binary = is_binary || std::ranges::count(start, '\0') == 8;
    size += std::ssize(piece);
    if (size > most_bytes) reject("unpacks past the limit of ", limit);
  });
  if (is_binary) reject("does not unpack to a text file");
  std::string text;
  text.reserve(size);
  inflate_members(bytes, true, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace georank
