#include "shim/front/objects.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

_Static_assert(sizeof(void*) == 8, "the front reads the relocations of 64-bit systems only");

static uintptr_t distance(uintptr_t a, uintptr_t b) { return a > b ? a - b : b - a; }

// The loader has added the base to most objects' dynamic entries, but not to read-only ones. The
// base wraps around for an object that is linked above the address that it is loaded at.
static void* dynamic_address(const Object* object, const ElfW(Dyn) * entry) {
  const uintptr_t value = entry->d_un.d_ptr;
  const uintptr_t here = (uintptr_t)entry;
  const bool has_base = distance(value, here) < distance(value + object->base, here);
  return (void*)(has_base ? value : value + object->base);
}

static void read_dynamic_section(Object* object) {
  const ElfW(Dyn)* soname = NULL;
  size_t relative_count = 0;
  for (const ElfW(Dyn)* entry = object->dynamic; entry->d_tag != DT_NULL; ++entry) {
    const ElfW(Sxword) tag = entry->d_tag;
    if (tag == DT_SONAME) soname = entry;
    if (tag == DT_SYMTAB) object->symbols = dynamic_address(object, entry);
    if (tag == DT_STRTAB) object->strings = dynamic_address(object, entry);
    if (tag == DT_GNU_HASH) object->gnu_hash = dynamic_address(object, entry);
    if (tag == DT_HASH) object->sysv_hash = dynamic_address(object, entry);
    if (tag == DT_RELA) object->addresses.first = dynamic_address(object, entry);
    if (tag == DT_RELASZ) object->addresses.count = entry->d_un.d_val / sizeof(ElfW(Rela));
    if (tag == DT_RELACOUNT) relative_count = entry->d_un.d_val;
    if (tag == DT_JMPREL) object->calls.first = dynamic_address(object, entry);
    if (tag == DT_PLTRELSZ) object->calls.count = entry->d_un.d_val / sizeof(ElfW(Rela));
  }
  if (soname != NULL && object->strings != NULL) {
    object->soname = object->strings + soname->d_un.d_val;
  }
  // Relative relocations come first and name no symbol.
  if (relative_count > 0 && relative_count <= object->addresses.count) {
    object->addresses.first += relative_count;
    object->addresses.count -= relative_count;
  }
}

static Object read_object(const struct dl_phdr_info* info) {
  Object object = {.path = info->dlpi_name != NULL ? info->dlpi_name : "",
                   .soname = "",
                   .base = info->dlpi_addr,
                   .segments = info->dlpi_phdr,
                   .segment_count = info->dlpi_phnum};
  for (int i = 0; i < object.segment_count; ++i) {
    if (object.segments[i].p_type != PT_DYNAMIC) continue;
    object.dynamic = (const ElfW(Dyn)*)(object.base + object.segments[i].p_vaddr);
    read_dynamic_section(&object);
  }
  return object;
}

Object georank_glance_at(const struct link_map* map) {
  Object object = {.path = map->l_name, .soname = "", .base = map->l_addr, .dynamic = map->l_ld};
  if (object.dynamic != NULL) read_dynamic_section(&object);
  return object;
}

static int read_load_counts(struct dl_phdr_info* info, size_t size, void* counts) {
  (void)size;
  *(LoadCounts*)counts = (LoadCounts){info->dlpi_adds, info->dlpi_subs};
  return 1;
}

LoadCounts georank_load_counts(void) {
  LoadCounts counts = {0, 0};
  dl_iterate_phdr(read_load_counts, &counts);
  return counts;
}

static int add_size(struct dl_phdr_info* info, size_t size, void* bytes) {
  (void)info, (void)size;
  *(size_t*)bytes += sizeof(Object);
  return 0;
}

static int append_object(struct dl_phdr_info* info, size_t size, void* list) {
  (void)size;
  Objects* objects = list;
  objects->items[objects->count++] = read_object(info);
  return objects->count * sizeof(Object) == objects->bytes;
}

Objects georank_list_objects(void) {
  Objects objects = {NULL, 0, 0};
  dl_iterate_phdr(add_size, &objects.bytes);
  void* memory =
      mmap(NULL, objects.bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return objects;
  objects.items = memory;
  dl_iterate_phdr(append_object, &objects);
  return objects;
}

void georank_free_objects(Objects objects) {
  if (objects.items != NULL) munmap(objects.items, objects.bytes);
}

typedef struct {
  bool (*matches)(const Object*, const void*);
  const void* argument;
  Object* found;
} Search;

static int try_object(struct dl_phdr_info* info, size_t size, void* data) {
  (void)size;
  const Search* search = data;
  *search->found = read_object(info);
  return search->matches(search->found, search->argument);
}

bool georank_find_object(bool (*matches)(const Object*, const void*), const void* argument,
                         Object* found) {
  Search search = {matches, argument, found};
  return dl_iterate_phdr(try_object, &search) != 0;
}

const ElfW(Phdr) * georank_segment_at(const Object* object, unsigned type, const void* address) {
  for (int i = 0; i < object->segment_count; ++i) {
    const ElfW(Phdr)* segment = &object->segments[i];
    const uintptr_t offset = (uintptr_t)address - object->base - segment->p_vaddr;
    if (segment->p_type == type && offset < segment->p_memsz) return segment;
  }
  return NULL;
}

const char* georank_name_of(const Object* object) {
  return object->path[0] != '\0' ? object->path : program_invocation_name;
}

const char* georank_file_name_of(const Object* object) {
  const char* slash = strrchr(object->path, '/');
  return slash != NULL ? slash + 1 : object->path;
}

typedef struct {
  uint32_t bucket_count;
  uint32_t first_symbol;
  const uint32_t* buckets;
  /// One hash for each symbol from the first. The low bit ends a bucket.
  const uint32_t* chains;
} GnuTable;

static GnuTable read_gnu_table(const uint32_t* words) {
  const uint32_t* buckets = words + 4 + words[2] * (sizeof(ElfW(Addr)) / sizeof *words);
  return (GnuTable){words[0], words[1], buckets, buckets + words[0]};
}

size_t georank_symbol_count(const Object* object) {
  if (object->gnu_hash == NULL) return object->sysv_hash != NULL ? object->sysv_hash[1] : 0;
  const GnuTable table = read_gnu_table(object->gnu_hash);
  uint32_t last = 0;
  for (uint32_t i = 0; i < table.bucket_count; ++i) {
    if (table.buckets[i] > last) last = table.buckets[i];
  }
  if (last == 0) return table.first_symbol;
  while ((table.chains[last - table.first_symbol] & 1) == 0) ++last;
  return last + 1;
}

// A program that takes an imported function's address lists that function too, as undefined.
static bool is_definition(const Object* object, size_t index, const char* name) {
  const ElfW(Sym)* symbol = &object->symbols[index];
  return symbol->st_shndx != SHN_UNDEF && strcmp(object->strings + symbol->st_name, name) == 0;
}

static ElfW(Sym) * find_by_gnu_hash(const Object* object, const char* name) {
  const GnuTable table = read_gnu_table(object->gnu_hash);
  uint32_t hash = 5381;
  for (const char* c = name; *c != '\0'; ++c) hash = hash * 33 + (unsigned char)*c;
  uint32_t index = table.bucket_count > 0 ? table.buckets[hash % table.bucket_count] : 0;
  for (; index != 0; ++index) {
    const uint32_t link = table.chains[index - table.first_symbol];
    if ((link | 1) == (hash | 1) && is_definition(object, index, name)) {
      return &object->symbols[index];
    }
    if ((link & 1) != 0) break;
  }
  return NULL;
}

static ElfW(Sym) * find_by_sysv_hash(const Object* object, const char* name) {
  const Elf_Symndx bucket_count = object->sysv_hash[0];
  const Elf_Symndx* buckets = object->sysv_hash + 2;
  const Elf_Symndx* chains = buckets + bucket_count;
  uint32_t hash = 0;
  for (const char* c = name; *c != '\0'; ++c) {
    hash = (hash << 4) + (unsigned char)*c;
    hash = (hash ^ ((hash >> 24) & 0xf0)) & 0x0fffffff;
  }
  for (Elf_Symndx i = bucket_count > 0 ? buckets[hash % bucket_count] : 0; i != 0; i = chains[i]) {
    if (is_definition(object, i, name)) return &object->symbols[i];
  }
  return NULL;
}

ElfW(Sym) * georank_symbol_in(const Object* object, const char* name) {
  if (object->gnu_hash != NULL) return find_by_gnu_hash(object, name);
  return object->sysv_hash != NULL ? find_by_sysv_hash(object, name) : NULL;
}

void* georank_address_in(const Object* object, const char* name) {
  const ElfW(Sym)* symbol = georank_symbol_in(object, name);
  return symbol != NULL ? (void*)(object->base + symbol->st_value) : NULL;
}
