// Observes all that makes MPI_COMM_WORLD the world.

#include "observe.h"

static void see_attributes(const char* name, MPI_Comm comm) {
  const int keys[] = {
    MPI_TAG_UB,
#ifndef MPI_ABI
    // On a duplicate, Open MPI's standard ABI gives its own MPI_PROC_NULL for this.
    MPI_HOST,
#endif
    MPI_IO,
    MPI_WTIME_IS_GLOBAL,
    MPI_APPNUM,
    MPI_UNIVERSE_SIZE,
    MPI_LASTUSEDCODE,
#if defined(OMPI_MAJOR_VERSION) && OMPI_MAJOR_VERSION >= 5
    MPI_FT,
#endif
  };
  for (int i = 0; i < (int)(sizeof keys / sizeof *keys); ++i) {
    int* value = NULL;
    int is_set = 0;
    MPI_Comm_get_attr(comm, keys[i], &value, &is_set);
    printf("%s attribute %d: %d %d\n", name, i, is_set, is_set ? *value : 0);
  }
}

static void predefined_attributes(void) {
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm second = MPI_COMM_NULL;
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Request request = MPI_REQUEST_NULL;
  int error_class = 0;
  MPI_Add_error_class(&error_class);
  MPI_Comm_dup(MPI_COMM_WORLD, &copy);
  MPI_Comm_idup(copy, &second, &request);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  MPI_Comm_split(MPI_COMM_WORLD, 0, rank, &part);
  see_attributes("world", MPI_COMM_WORLD);
  see_attributes("copy", copy);
  see_attributes("copy of copy", second);
  see_attributes("split", part);
  see_attributes("self", MPI_COMM_SELF);
  const MPI_Comm others[] = {MPI_COMM_WORLD, copy, part, MPI_COMM_SELF};
  for (int i = 0; i < 4; ++i) {
    int relation = 0;
    MPI_Comm_compare(MPI_COMM_WORLD, others[i], &relation);
    SEE(relation);
  }
  MPI_Comm_free(&copy);
  MPI_Comm_free(&second);
  MPI_Comm_free(&part);
}

static void see_name(MPI_Comm comm) {
  char name[MPI_MAX_OBJECT_NAME];
  int length = 0;
  MPI_Comm_get_name(comm, name, &length);
  printf("name '%s'\n", name);
}

static void name_and_info(void) {
  see_name(MPI_COMM_WORLD);
  MPI_Comm_set_name(MPI_COMM_WORLD, "everyone");
  see_name(MPI_COMM_WORLD);
  MPI_Info info = MPI_INFO_NULL;
  MPI_Info_create(&info);
  MPI_Info_set(info, "mpi_assert_no_any_tag", "false");
  MPI_Comm_set_info(MPI_COMM_WORLD, info);
  MPI_Info_free(&info);
  MPI_Comm_get_info(MPI_COMM_WORLD, &info);
  int keys = 0;
  MPI_Info_get_nkeys(info, &keys);
  for (int i = 0; i < keys; ++i) {
    char key[MPI_MAX_INFO_KEY + 1];
    MPI_Info_get_nthkey(info, i, key);
    printf("info %s\n", key);
  }
  MPI_Info_free(&info);
#ifndef MPI_ABI
  SEE(MPI_Comm_c2f(MPI_COMM_WORLD));
  SEE(MPI_Comm_f2c(MPI_Comm_c2f(MPI_COMM_WORLD)) == MPI_COMM_WORLD);
#endif
#if MPI_VERSION >= 5
  SEE(MPI_Comm_toint(MPI_COMM_WORLD));
  SEE(MPI_Comm_fromint(MPI_Comm_toint(MPI_COMM_WORLD)) == MPI_COMM_WORLD);
#endif
  int topology = 0;
  MPI_Topo_test(MPI_COMM_WORLD, &topology);
  SEE(topology == MPI_UNDEFINED);
}

static int copy_attribute(MPI_Comm comm, int key, void* state, void* value, void* copy,
                          int* is_copied) {
  printf("copied from the world: %d, '%s' '%s' %d\n", comm == MPI_COMM_WORLD, (char*)state,
         (char*)value, key != MPI_KEYVAL_INVALID);
  *(void**)copy = value;
  *is_copied = 1;
  return MPI_SUCCESS;
}

static int delete_attribute(MPI_Comm comm, int key, void* value, void* state) {
  printf("deleted from the world: %d, '%s' '%s' %d\n", comm == MPI_COMM_WORLD, (char*)state,
         (char*)value, key != MPI_KEYVAL_INVALID);
  return MPI_SUCCESS;
}

static void user_attributes(void) {
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(copy_attribute, delete_attribute, &key, "state");
  MPI_Comm_set_attr(MPI_COMM_WORLD, key, "first");
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &copy);
  char* value = NULL;
  int is_set = 0;
  MPI_Comm_get_attr(copy, key, &value, &is_set);
  printf("on the copy: %s\n", is_set ? value : "nothing");
  MPI_Comm_free(&copy);
  MPI_Comm_delete_attr(MPI_COMM_WORLD, key);
  MPI_Comm_set_attr(MPI_COMM_WORLD, key, "left for MPI_Finalize");
}

// NOLINTNEXTLINE(readability-non-const-parameter): MPI sets the type
static void on_error(MPI_Comm* comm, int* code, ...) {
  int error_class = 0;
  MPI_Error_class(*code, &error_class);
  printf("error %d on the world: %d\n", error_class, *comm == MPI_COMM_WORLD);
}

// The MPIs that pass the code back then return success from a call that failed.
static void forgive(MPI_Comm* comm, int* code, ...) {
  (void)comm;
  *code = MPI_SUCCESS;
}

static void forgiven_errors(void) {
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_create_errhandler(forgive, &handler);
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
  MPI_Errhandler_free(&handler);
  for (int beyond = 0; beyond < 100; ++beyond) {
    MPI_Send(&beyond, 1, MPI_INT, size + 100000 * beyond, 0, MPI_COMM_WORLD);
  }
}

static void error_handlers(void) {
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_get_errhandler(MPI_COMM_WORLD, &handler);
  SEE(handler == MPI_ERRORS_ARE_FATAL);
  MPI_Comm_create_errhandler(on_error, &handler);
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
  MPI_Errhandler_free(&handler);
  int value = 0;
  SEE(MPI_Send(&value, 1, MPI_INT, size, 0, MPI_COMM_WORLD) != MPI_SUCCESS);
  MPI_Comm_call_errhandler(MPI_COMM_WORLD, MPI_ERR_OTHER);
  SEE(MPI_Type_size(MPI_DATATYPE_NULL, &value) != MPI_SUCCESS);
  MPI_Comm comm = MPI_COMM_WORLD;
  SEE(MPI_Comm_free(&comm) != MPI_SUCCESS);
  const int too_many = size + 1;
  SEE(MPI_Cart_create(MPI_COMM_WORLD, 1, &too_many, &value, 1, &comm) != MPI_SUCCESS);
  MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  MPI_Comm_call_errhandler(comm, MPI_ERR_ARG);
  MPI_Comm_free(&comm);
}

static int use_world(MPI_Comm comm, int key, void* value, void* state) {
  (void)comm, (void)key, (void)value, (void)state;
  see_members("in MPI_Finalize", MPI_COMM_WORLD);
  SEE(pass_along(rank, MPI_COMM_WORLD, 0));
  return MPI_SUCCESS;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  begin_observing();
  predefined_attributes();
  name_and_info();
  error_handlers();
  forgiven_errors();
  user_attributes();
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, use_world, &key, NULL);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
  MPI_Finalize();
  printf("finished\n");
  return 0;
}
