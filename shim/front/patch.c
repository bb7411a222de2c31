#include "shim/front/patch.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

static void close_pages(Patch* patch) {
  if (patch->open_end == 0) return;
  mprotect((void*)patch->open_begin, patch->open_end - patch->open_begin, PROT_READ);
  patch->open_begin = patch->open_end = 0;
}

// Many linkers put the symbol table in one segment with code. Its pages must not be writable and
// executable at once, and a system may not give them back the right to execute. So the kernel
// writes to them, as it does for a debugger.
static void write_beside_code(Patch* patch, void* place, uintptr_t value) {
  if (!patch->has_memory_file) patch->memory_file = open("/proc/self/mem", O_RDWR | O_CLOEXEC);
  patch->has_memory_file = patch->memory_file >= 0;
  if (!patch->has_memory_file ||
      pwrite(patch->memory_file, &value, sizeof value, (off_t)place) != sizeof value) {
    patch->refusal = errno;
  }
}

static bool make_writable(Patch* patch, const void* place) {
  const uintptr_t address = (uintptr_t)place;
  if (patch->open_begin <= address && address < patch->open_end) return true;
  const Object* object = patch->object;
  const uintptr_t page_size = getauxval(AT_PAGESZ);
  const ElfW(Phdr)* segment = georank_segment_at(object, PT_LOAD, place);
  const ElfW(Phdr)* relro = georank_segment_at(object, PT_GNU_RELRO, place);
  const ElfW(Phdr)* range = relro != NULL ? relro : segment;
  const uintptr_t begin = (object->base + range->p_vaddr) & -page_size;
  // The loader protects only whole pages of the part that is read-only after relocation.
  const uintptr_t end =
      (object->base + range->p_vaddr + range->p_memsz + (relro != NULL ? 0 : page_size - 1)) &
      -page_size;
  if ((segment->p_flags & PF_W) != 0 && (relro == NULL || address >= end)) return true;

  close_pages(patch);
  if (mprotect((void*)begin, end - begin, PROT_READ | PROT_WRITE) != 0) {
    patch->refusal = errno;
    return false;
  }
  patch->open_begin = begin;
  patch->open_end = end;
  return true;
}

void georank_patch_word(Patch* patch, void* place, uintptr_t value) {
  uintptr_t* word = place;
  if (*word == value || patch->refusal != 0) return;
  if ((georank_segment_at(patch->object, PT_LOAD, place)->p_flags & PF_X) != 0) {
    write_beside_code(patch, place, value);
  } else if (make_writable(patch, place)) {
    __atomic_store_n(word, value, __ATOMIC_RELEASE);
  }
}

int georank_end_patch(Patch* patch) {
  close_pages(patch);
  if (patch->has_memory_file) close(patch->memory_file);
  return patch->refusal;
}
