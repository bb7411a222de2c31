#pragma once

#include <dlfcn.h>

#include <stdexcept>
#include <string>

namespace georank {

/// A library opened on demand and reached only through its own handle. So its symbols never
/// displace the program's. It is closed again, or else it would be taken for a library of the same
/// name that the program brings along later.
class SharedLibrary {
 public:
  /// `built_with`, unless it is empty, is the file to try if the loader does not find `soname`.
  explicit SharedLibrary(const char* soname, const char* built_with = "")
      : handle_(dlopen(soname, RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ == nullptr && *built_with != '\0')
      handle_ = dlopen(built_with, RTLD_NOW | RTLD_LOCAL);
    if (handle_ == nullptr) throw std::runtime_error(dlerror());
  }
  SharedLibrary(const SharedLibrary&) = delete;
  SharedLibrary& operator=(const SharedLibrary&) = delete;
  ~SharedLibrary() { dlclose(handle_); }

  template <class Function>
  Function* find(const char* name) const {
    void* const address = dlsym(handle_, name);
    if (address == nullptr) throw std::runtime_error(dlerror());
    return reinterpret_cast<Function*>(address);
  }

 private:
  void* handle_;
};

/// The function of this name in `library`, with the type that its header declares.
#define GEORANK_FIND(library, name) (library).find<decltype(name)>(#name)

}  // namespace georank
