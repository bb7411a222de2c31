#include "shim/engine/traffic/call_sites.hpp"

#include <link.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "core/io/file_guard.hpp"
#include "core/io/shared_library.hpp"
#include "shim/engine/traffic/ledger.hpp"
#include "shim/engine/traffic/symbols.hpp"

namespace georank::shim::traffic {
namespace {

namespace fs = std::filesystem;

constexpr int kFunctionBits = 12;

struct Module {
  std::string path;
  /// What the loader added to the file's addresses.
  std::uintptr_t bias;
  std::uintptr_t begin;
  std::uintptr_t end;

  [[nodiscard]] bool holds(std::uintptr_t address) const {
    return begin <= address && address < end;
  }
};

std::vector<Module> loaded_modules() {
  std::vector<Module> modules;
  const auto add = [](dl_phdr_info* info, std::size_t /*size*/, void* list) {
    Module module{info->dlpi_name, info->dlpi_addr, UINTPTR_MAX, 0};
    for (const auto& segment : std::span(info->dlpi_phdr, info->dlpi_phnum)) {
      if (segment.p_type != PT_LOAD) continue;
      module.begin = std::min<std::uintptr_t>(module.begin, module.bias + segment.p_vaddr);
      module.end =
          std::max<std::uintptr_t>(module.end, module.bias + segment.p_vaddr + segment.p_memsz);
    }
    static_cast<std::vector<Module>*>(list)->push_back(std::move(module));
    return 0;
  };
  dl_iterate_phdr(add, &modules);
  return modules;
}

/// Unwinding leaves out the frames in these.
struct Unwinder {
  int (*backtrace)(void**, int);
  std::vector<Module> plumbing;
};

const Unwinder* unwinder = nullptr;

}  // namespace

void prepare_unwinding() {
  // libunwind also exports backtrace and _Unwind_*, which must not become the program's.
  static const auto* const kLibrary = new SharedLibrary("libunwind.so.8");
  Unwinder made{kLibrary->find<int(void**, int)>("unw_backtrace"), loaded_modules()};
  std::erase_if(made.plumbing, [](const Module& module) {
    const std::string name = fs::path(module.path).filename();
    const auto has = [&](const char* start) { return name.starts_with(start); };
    return std::ranges::none_of(
        std::array{"libgeorank", "engine-" GEORANK_MPI, "libmpi.", "libmpi_", "libmpich",
                   "libmpifort", "libmpicxx", "libunwind"},
        has);
  });
  unwinder = new Unwinder(std::move(made));
}

std::uint64_t call_site_key(int function) {
  std::array<void*, 16> frames{};
  // The caller is nearly always within the first few frames.
  for (const int depth : {4, 16}) {
    for (void* const frame : std::span(frames).first(unwinder->backtrace(frames.data(), depth))) {
      const auto address = reinterpret_cast<std::uintptr_t>(frame);
      if (std::ranges::any_of(unwinder->plumbing,
                              [&](const Module& module) { return module.holds(address); })) {
        continue;
      }
      return address << kFunctionBits | function;
    }
  }
  return function;
}

std::vector<RawCallSite> locate(const CallSiteVolumes& volumes) {
  std::vector<Module> modules;
  std::vector<RawCallSite> sites;
  volumes.for_each([&](std::uint64_t key, const Volume& volume) {
    if (modules.empty()) modules = loaded_modules();
    const std::uintptr_t address = key >> kFunctionBits;
    RawCallSite& site = sites.emplace_back(
        RawCallSite{"", 0, static_cast<int>(key % (1 << kFunctionBits)), volume});
    const auto module =
        std::ranges::find_if(modules, [&](const Module& entry) { return entry.holds(address); });
    if (module == modules.end()) return;
    std::error_code ignored;
    site.module =
        module->path.empty() ? fs::read_symlink("/proc/self/exe", ignored).string() : module->path;
    // The return address belongs to the next instruction, which may be on the next line.
    site.offset = address - module->bias - 1;
  });
  return sites;
}

void CallSiteMerger::add(const std::vector<RawCallSite>& sites) {
  for (const RawCallSite& site : sites) {
    Sum& sum = sums_[{site.module, site.offset, site.function}];
    sum.volume += site.volume;
    ++sum.ranks;
  }
}

std::vector<CallSite> CallSiteMerger::resolve() const {
  std::vector<CallSite> sites;
  if (sums_.empty()) return sites;
  // libdw opens and closes the program's own files.
  FileGuard::patient().run([&] {
    leave_programs_descriptors();
    std::optional<Symbols> symbols;
    for (const auto& [key, sum] : sums_) {
      const auto& [module, offset, function] = key;
      if (sites.empty() || sites.back().module != module) symbols.emplace(module);
      CallSite site{function_names()[function], module, offset, "", "", 0, sum.ranks, sum.volume};
      symbols->describe(site);
      sites.push_back(std::move(site));
    }
  });
  std::ranges::stable_sort(sites, std::greater(), [](const CallSite& site) {
    return std::pair(site.volume.bytes, site.volume.count);
  });
  return sites;
}

}  // namespace georank::shim::traffic
