#include "shim/engine/traffic/symbols.hpp"

#include <cxxabi.h>
#include <elfutils/libdwfl.h>
#include <fcntl.h>

#include <cstdlib>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "core/io/shared_library.hpp"

namespace georank::shim::traffic {
namespace {

std::string demangle(const char* name) {
  const std::unique_ptr<char, decltype(&std::free)> plain(
      std::string_view(name).starts_with("_Z")
          ? abi::__cxa_demangle(name, nullptr, nullptr, nullptr)
          : nullptr,
      std::free);
  return plain != nullptr ? plain.get() : name;
}

/// Looks for separate debug information on this machine alone. libdw's own search may ask a
/// debuginfod server, and the shim makes no network call.
int find_local_debug_file(Dwfl_Module* module, void** /*data*/, const char* /*name*/,
                          Dwarf_Addr /*base*/, const char* file, const char* link,
                          GElf_Word /*checksum*/, char** /*found*/) {
  const unsigned char* bits = nullptr;
  GElf_Addr ignored = 0;
  const int size =
      GEORANK_FIND(SharedLibrary("libdw.so.1"), dwfl_module_build_id)(module, &bits, &ignored);
  std::string by_id = "/usr/lib/debug/.build-id/";
  for (int i = 0; i < size; ++i) {
    constexpr std::string_view kDigits = "0123456789abcdef";
    by_id += concat(kDigits[bits[i] >> 4], kDigits[bits[i] & 15], i == 0 ? "/" : "");
  }
  const int descriptor = open((by_id + ".debug").c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor >= 0 || file == nullptr || link == nullptr || link[0] == '/') return descriptor;
  const std::string_view path = file;
  return open(concat(path.substr(0, path.rfind('/') + 1), link).c_str(), O_RDONLY | O_CLOEXEC);
}

}  // namespace

class Symbols::Session {
 public:
  explicit Session(const std::string& path)
      : dwfl_(GEORANK_FIND(library_, dwfl_begin)(&callbacks_), GEORANK_FIND(library_, dwfl_end)),
        module_(
            GEORANK_FIND(library_, dwfl_report_elf)(dwfl_.get(), "", path.c_str(), -1, 0, true)) {
    GEORANK_FIND(library_, dwfl_report_end)(dwfl_.get(), nullptr, nullptr);
  }

  void describe(CallSite& site) const {
    if (module_ == nullptr) return;
    GElf_Off inside = 0;
    GElf_Sym symbol{};
    const char* const name = GEORANK_FIND(library_, dwfl_module_addrinfo)(
        module_, site.offset, &inside, &symbol, nullptr, nullptr, nullptr);
    if (name != nullptr && inside < symbol.st_size) site.function = demangle(name);
    if (Dwfl_Line* const line = GEORANK_FIND(library_, dwfl_module_getsrc)(module_, site.offset)) {
      const char* const file = GEORANK_FIND(library_, dwfl_lineinfo)(line, nullptr, &site.line,
                                                                     nullptr, nullptr, nullptr);
      site.file = file != nullptr ? file : "";
    }
  }

 private:
  SharedLibrary library_{"libdw.so.1"};
  Dwfl_Callbacks callbacks_{nullptr, find_local_debug_file, nullptr, nullptr};
  std::unique_ptr<Dwfl, void (*)(Dwfl*)> dwfl_;
  Dwfl_Module* module_;
};

Symbols::Symbols(const std::string& path) {
  try {
    session_ = std::make_unique<Session>(path);
  } catch (const std::runtime_error& error) {
    log::debug(concat("call sites get no names: ", error.what()));
  }
}

Symbols::~Symbols() = default;

void Symbols::describe(CallSite& site) const {
  if (session_ != nullptr) session_->describe(site);
}

}  // namespace georank::shim::traffic
