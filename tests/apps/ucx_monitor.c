// A library to preload under an MPICH that is built on UCX. It counts what each slot really sends
// to each other, collectives included, and writes that to $UCX_MONITOR_FILE.SLOT.prof as Open
// MPI's monitoring would. It also makes a waiting rank yield, so that many ranks can share a few
// cores.

#include <dlfcn.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucp/api/ucp.h>

enum { kMostSlots = 256, kMostTypes = 4096, kMostAddressBytes = 4096 };

static ucp_ep_h endpoints[kMostSlots];
static size_t bytes[kMostSlots], messages[kMostSlots];
static int slots;

// Data that is not contiguous has a type whose functions tell its size.
static struct {
  ucp_datatype_t type;
  ucp_generic_dt_ops_t functions;
  void* context;
} packers[kMostTypes];
static int packer_count;

#define NEXT(name)               \
  static __typeof__(name)* next; \
  if (next == NULL) *(void**)&next = dlsym(RTLD_NEXT, #name)

static int number_in(const char* variable) {
  const char* text = getenv(variable);
  return text != NULL ? (int)strtol(text, NULL, 10) : 0;
}

// NULL if nothing is to be counted.
static FILE* open_file(int slot, const char* suffix, const char* mode) {
  const char* prefix = getenv("UCX_MONITOR_FILE");
  if (prefix == NULL) return NULL;
  char path[4096];
  snprintf(path, sizeof path, "%s.%d%s", prefix, slot, suffix);
  return fopen(path, mode);
}

// An endpoint is known by its address, which its owner leaves in a file before it tells anyone.
ucs_status_t ucp_worker_get_address(ucp_worker_h worker, ucp_address_t** address, size_t* size) {
  NEXT(ucp_worker_get_address);
  const ucs_status_t status = next(worker, address, size);
  slots = number_in("PMI_SIZE");
  if (slots > kMostSlots || *size > kMostAddressBytes) abort();
  FILE* file = open_file(number_in("PMI_RANK"), ".address", "w");
  if (file == NULL) return status;
  setvbuf(file, NULL, _IONBF, 0);
  fwrite(*address, 1, *size, file);
  fclose(file);
  return status;
}

ucs_status_t ucp_ep_create(ucp_worker_h worker, const ucp_ep_params_t* params, ucp_ep_h* made) {
  NEXT(ucp_ep_create);
  const ucs_status_t status = next(worker, params, made);
  for (int slot = 0; slot < slots; ++slot) {
    FILE* file = open_file(slot, ".address", "r");
    if (file == NULL) continue;
    char address[kMostAddressBytes];
    const size_t size = fread(address, 1, sizeof address, file);
    fclose(file);
    if (size > 0 && memcmp(address, params->address, size) == 0) endpoints[slot] = *made;
  }
  return status;
}

// MPICH 5 sends every address to all as it starts, which is no part of the program's traffic.
int MPI_Init(int* argc, char*** argv) {
  NEXT(MPI_Init);
  const int status = next(argc, argv);
  memset(bytes, 0, sizeof bytes);
  memset(messages, 0, sizeof messages);
  return status;
}

ucs_status_t ucp_dt_create_generic(const ucp_generic_dt_ops_t* functions, void* context,
                                   ucp_datatype_t* made) {
  NEXT(ucp_dt_create_generic);
  const ucs_status_t status = next(functions, context, made);
  const int place = packer_count++ % kMostTypes;
  packers[place].type = *made;
  packers[place].functions = *functions;
  packers[place].context = context;
  return status;
}

static size_t size_of(const void* buffer, size_t count, const ucp_request_param_t* params) {
  if ((params->op_attr_mask & UCP_OP_ATTR_FIELD_DATATYPE) == 0) return count;
  if ((params->datatype & UCP_DATATYPE_CLASS_MASK) == UCP_DATATYPE_CONTIG) {
    return count * (params->datatype >> UCP_DATATYPE_SHIFT);
  }
  for (int age = 1; age <= packer_count && age <= kMostTypes; ++age) {
    const int place = (packer_count - age) % kMostTypes;
    if (packers[place].type != params->datatype) continue;
    // Finishing would release the type, so the few bytes of this state are never freed.
    void* state = packers[place].functions.start_pack(packers[place].context, buffer, count);
    return packers[place].functions.packed_size(state);
  }
  abort();
}

ucs_status_ptr_t ucp_tag_send_nbx(ucp_ep_h to, const void* buffer, size_t count, ucp_tag_t tag,
                                  const ucp_request_param_t* params) {
  NEXT(ucp_tag_send_nbx);
  for (int slot = 0; slot < slots; ++slot) {
    if (endpoints[slot] != to) continue;
    bytes[slot] += size_of(buffer, count, params);
    ++messages[slot];
  }
  return next(to, buffer, count, tag, params);
}

unsigned ucp_worker_progress(ucp_worker_h worker) {
  NEXT(ucp_worker_progress);
  const unsigned events = next(worker);
  if (events == 0) sched_yield();
  return events;
}

__attribute__((destructor)) static void write_counts(void) {
  const int own = number_in("PMI_RANK");
  FILE* file = slots > 0 ? open_file(own, ".prof", "w") : NULL;
  if (file == NULL) return;
  for (int slot = 0; slot < slots; ++slot) {
    fprintf(file, "I\t%d\t%d\t%zu bytes\t%zu msgs sent\n", own, slot, bytes[slot], messages[slot]);
  }
  fclose(file);
}
