// Stands for a system that lets no loaded file's pages be made writable.

#include <dlfcn.h>
#include <errno.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

int mprotect(void* address, size_t length, int protection) {
  Dl_info file;
  if ((protection & PROT_WRITE) != 0 && dladdr(address, &file) != 0) {
    errno = EACCES;
    return -1;
  }
  return (int)syscall(SYS_mprotect, address, length, protection);
}
