"""A process without MPI sees nothing of a site-wide preload."""

from pathlib import Path

import pytest

from jobs import execute, need

HEADERS = "#include <dlfcn.h>\n#include <stdio.h>\n"
WEAK = """int MPI_Barrier(int) __attribute__((weak));
int main(void) { return puts(MPI_Barrier ? "found" : "absent") < 0; }"""


def compile_c(output, source, *options):
    command = [need("gcc"), "-x", "c", "-", "-x", "none", "-o", output]
    execute([*command, "-L.", f"-Wl,-rpath,{Path.cwd()}", *options], stdin=HEADERS + source)


def library(name, source, *options):
    compile_c(f"lib{name}.so", source, "-shared", "-fPIC", *options)


def printed(shim, source, *options):
    """What the program prints with the preload, which must be what it prints without."""
    compile_c("main", source, *options)
    start = ["env", "ASAN_OPTIONS=detect_leaks=0"]
    native = execute([*start, "./main"])
    preloaded = execute([*start, f"LD_PRELOAD={shim}", "./main"])
    assert (preloaded.stdout, preloaded.stderr) == (native.stdout, "")
    return preloaded.stdout.strip()


@pytest.fixture(params=["for all", "for one MPI"])
def shim(request, openmpi):
    return openmpi.build.shim() if request.param == "for all" else openmpi.shim


def test_address_sanitizer_starts_with_the_programs_own_options(shim):
    source = """#include <stdlib.h>
        const char* __asan_default_options(void) { return "malloc_fill_byte=7"; }
        int main(void) { printf("%d", *(volatile char*)malloc(1)); }"""
    assert printed(shim, source, "-fsanitize=address") == "7"


def test_no_name_can_be_found_or_collided_with_and_no_library_comes_along(openmpi):
    library("ranks", "int mpi_comm_rank = 4; int next(void) { return ++mpi_comm_rank; }")
    source = """#include <link.h>
        int next(void);
        int main(void) {
          printf("%d %p", next(), dlsym(NULL, "MPI_Init"));
          for (struct link_map* map = _r_debug.r_map; map; map = map->l_next)
            if (!__builtin_strstr(map->l_name, "georank")) printf(" %s", map->l_name);
        }"""
    assert printed(openmpi.build.shim(), source, "-lranks").startswith("5 (nil) ")


def test_a_weak_reference_stays_null_in_a_program_at_a_fixed_address(shim):
    assert printed(shim, WEAK, "-fPIC", "-no-pie") == "absent"


def test_a_library_that_is_linked_above_its_address(shim):
    flags = "-Wl,-soname,libtop.so,-Ttext-segment=0xffffffff00000000"
    library("top", "int one(void) { return 1; }", flags)
    assert printed(shim, 'int one(void); int main(void) { printf("%d", one()); }', "-ltop") == "1"


def test_stubs_that_are_closed_and_opened_again(shim):
    library("stubs", "int MPI_Barrier(int comm) { return comm + 1; }")
    library("user", "int MPI_Barrier(int); int use(void) { return MPI_Barrier(2); }")
    library("filler", "char filler[100000] = {1};")
    source = """int main(void) {
          for (int turn = 0; turn < 2; ++turn) {
            void* stubs = dlopen("libstubs.so", RTLD_LAZY | RTLD_GLOBAL);
            void* user = dlopen("libuser.so", RTLD_LAZY);
            printf("%d", ((int (*)(void))dlsym(user, "use"))());
            dlclose(user);
            dlclose(stubs);
            dlopen("libfiller.so", RTLD_LAZY);
          }
        }"""
    assert printed(shim, source) == "33"


def test_a_library_that_is_opened_before_the_shim_starts_and_then_closed(shim):
    library("early", "int early;")
    library("late", "char late[1000000] = {1};")
    source = """static void* early;
        static void open_early(void) { early = dlopen("libearly.so", RTLD_LAZY); }
        __attribute__((section(".preinit_array"), used)) static void (*first)(void) = open_early;
        int main(void) { printf("%d %d", dlclose(early), !dlopen("liblate.so", RTLD_LAZY)); }"""
    assert printed(shim, source) == "0 0"


def test_no_page_is_ever_writable_and_executable(shim):
    # Without separate code, the program's symbol table shares its pages with its functions.
    compile_c("main", "int main(void) {}", "-pg", "-rdynamic", "-Wl,-z,noseparate-code")
    trace = [need("strace"), "-e", "trace=mprotect,mmap,pwrite64", "-E", f"LD_PRELOAD={shim}"]
    calls = execute([*trace, "./main"]).stderr
    assert "pwrite64(" in calls and "PROT_WRITE|PROT_EXEC" not in calls


def test_opening_libraries_costs_in_proportion_to_their_number(shim):
    library("plain", "int plain;")
    for number in range(300):
        Path(f"{number}.so").write_bytes(Path("libplain.so").read_bytes())
    # The program's own definition sees each object that the shim asks the loader about.
    source = """#include <link.h>
        typedef int Visit(struct dl_phdr_info*, size_t, void*);
        static Visit* asked;
        static long visits;
        static int count(struct dl_phdr_info* object, size_t size, void* data) {
          return ++visits, asked(object, size, data);
        }
        int dl_iterate_phdr(Visit* visit, void* data) {
          asked = visit;
          return ((int (*)(Visit*, void*))dlsym(RTLD_NEXT, "dl_iterate_phdr"))(count, data);
        }
        int main(void) {
          char name[20];
          for (int i = 0; i < 300; ++i) sprintf(name, "./%d.so", i), dlopen(name, RTLD_NOW);
          printf("%ld", visits);
        }"""
    compile_c("main", source, "-D_GNU_SOURCE", "-rdynamic")
    assert 300 <= int(execute(["env", f"LD_PRELOAD={shim}", "./main"]).stdout) < 600
