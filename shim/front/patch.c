#include "shim/front/patch.h"

#include <errno.h>
#include <sys/auxv.h>
#include <sys/mman.h>

static void close_pages(Patch* patch) {
  if (patch->open_end == 0) return;
  mprotect((void*)patch->open_begin, patch->open_end - patch->open_begin, patch->protection);
  patch->open_begin = patch->open_end = 0;
}

static int protection_of(const ElfW(Phdr) * segment) {
  return PROT_READ | ((segment->p_flags & PF_X) != 0 ? PROT_EXEC : 0) |
         ((segment->p_flags & PF_W) != 0 ? PROT_WRITE : 0);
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
  const int protection = relro != NULL && address < end ? PROT_READ : protection_of(segment);
  if ((protection & PROT_WRITE) != 0) return true;

  close_pages(patch);
  if (mprotect((void*)begin, end - begin, protection | PROT_WRITE) != 0) {
    patch->refusal = errno;
    return false;
  }
  patch->open_begin = begin;
  patch->open_end = end;
  patch->protection = protection;
  return true;
}

void georank_patch_word(Patch* patch, void* place, uintptr_t value) {
  uintptr_t* word = place;
  if (*word != value && patch->refusal == 0 && make_writable(patch, place)) {
    __atomic_store_n(word, value, __ATOMIC_RELEASE);
  }
}

int georank_end_patch(Patch* patch) {
  close_pages(patch);
  return patch->refusal;
}
