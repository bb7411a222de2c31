#pragma once

#include <dlfcn.h>

#include <stdexcept>
#include <string>

namespace georank {

/// A library opened on demand and reached only through its own handle. So its symbols never
/// displace the program's, nor the program's its. It stays open.
class SharedLibrary {
 public:
  explicit SharedLibrary(const char* name) : handle_(dlopen(name, RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ == nullptr) throw std::runtime_error(dlerror());
  }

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
