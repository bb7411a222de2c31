// Gives its process an unusual state, and prints all of that state after MPI_Init, after 7 s of
// calls, and after MPI_Finalize. It works in FOLDER, where the test has put the files that it
// names.
//
// usage: process_state FOLDER [ARGUMENT]...

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <locale.h>
#include <mpi.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wchar.h>

#define SEE(value) printf("%s = %ld\n", #value, (long)(value))
#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

static const struct {
  const char* name;
  int flags;
} kLocked[] = {{"in.folder", O_RDWR},
               {"given/argument", O_RDWR},
               {"write.only", O_WRONLY},
               {"graph.mtx", O_RDWR},
               {"/proc/self/exe", O_RDONLY}};
static const char* const kNeverOpened[] = {"fifo", "terminal", "on.tape"};

static int locked[COUNT(kLocked)], leased, watcher, is_first;
static char* first_environment[4096];
static volatile sig_atomic_t signals;

static void count_signal(int number) { signals += number > 0; }

static void take_files(void) {
  for (int i = 0; i < COUNT(kLocked); ++i) {
    locked[i] = open(kLocked[i].name, kLocked[i].flags);
    struct flock lock = {.l_type = kLocked[i].flags == O_RDONLY ? F_RDLCK : F_WRLCK};
    if (fcntl(locked[i], F_SETLK, &lock) != 0 || lseek(locked[i], 2, SEEK_SET) != 2) exit(2);
  }
  leased = open("leased", O_RDWR);
  SEE(fcntl(leased, F_SETLEASE, F_WRLCK));
  const int terminal = posix_openpt(O_RDWR);
  if (unlockpt(terminal) != 0 || symlink(ptsname(terminal), "terminal") != 0) exit(2);
  watcher = inotify_init1(IN_NONBLOCK);
  for (int i = 0; i < COUNT(kNeverOpened); ++i) {
    if (inotify_add_watch(watcher, kNeverOpened[i], IN_OPEN) < 0) exit(2);
  }
}

static void set_state(void) {
  const int input = open("given/input", O_RDONLY);
  if (dup2(input, STDIN_FILENO) != STDIN_FILENO || close(input) != 0) exit(2);
  const int handled[] = {SIGIO, SIGXFSZ, SIGUSR2, SIGALRM};
  for (int i = 0; i < COUNT(handled); ++i) signal(handled[i], count_signal);
  sigset_t blocked;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGPIPE);
  sigprocmask(SIG_BLOCK, &blocked, NULL);
  raise(SIGPIPE);
  alarm(1000);
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  umask(027);
  setlocale(LC_ALL, "C.UTF-8");
  fesetround(FE_UPWARD);
  srand(3), srand48(4);
  static char text[] = "a b c d e";
  strtok(text, " ");
  optind = 7, opterr = 0;
  for (int i = 0; environ[i] != NULL; ++i) first_environment[i] = strdup(environ[i]);
}

// Only another process can see whether a lock is held.
static int is_locked(int descriptor) {
  const pid_t holder = getpid();
  int status = 0;
  const pid_t child = fork();
  if (child == 0) {
    struct flock lock = {.l_type = F_WRLCK};
    _exit(fcntl(descriptor, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK && lock.l_pid == holder);
  }
  return waitpid(child, &status, 0) == child && WEXITSTATUS(status) == 1;
}

static void print_files(void) {
  for (int i = 0; is_first && i < COUNT(kLocked); ++i) {
    printf("%s: locked %d, at %ld, flags %x\n", kLocked[i].name, is_locked(locked[i]),
           (long)lseek(locked[i], 0, SEEK_CUR), fcntl(locked[i], F_GETFL));
  }
  if (is_first) {
    char events[4096];
    SEE(fcntl(leased, F_GETLEASE));
    printf("opened what it must not: %d\n", read(watcher, events, sizeof events) > 0);
  }
  // MPI's own descriptors, of sockets and shared memory, follow the peers that a rank has met.
  int files = 0;
  DIR* const listing = opendir("/proc/self/fd");
  for (const struct dirent* entry = NULL; (entry = readdir(listing)) != NULL;) {
    char target[4096] = "";
    if (readlinkat(dirfd(listing), entry->d_name, target, sizeof target - 1) < 0) continue;
    files += target[0] == '/' && strncmp(target, "/dev/shm/", strlen("/dev/shm/")) != 0;
  }
  closedir(listing);
  SEE(files);
  SEE(lseek(STDIN_FILENO, 0, SEEK_CUR));
  SEE(fcntl(STDIN_FILENO, F_GETFL));
  SEE(fwide(stderr, 0));
  SEE(access("in.folder", F_OK));
}

static void print_signals(void) {
  sigset_t blocked, pending;
  sigprocmask(SIG_BLOCK, NULL, &blocked);
  sigpending(&pending);
  for (int number = 1; number < NSIG; ++number) {
    struct sigaction action = {0};
    sigaction(number, NULL, &action);
    const char* const handler = action.sa_handler == SIG_DFL        ? "default"
                                : action.sa_handler == SIG_IGN      ? "ignored"
                                : action.sa_handler == count_signal ? "own"
                                                                    : "another's";
    printf("signal %d: %s, flags %x, blocked %d, pending %d\n", number, handler, action.sa_flags,
           sigismember(&blocked, number), sigismember(&pending, number));
  }
  struct itimerval timer;
  SEE(signals);
  SEE(getitimer(ITIMER_REAL, &timer) == 0 && timer.it_value.tv_sec > 500);
  SEE(waitpid(-1, NULL, WNOHANG));
}

static int is_among(const char* variable, char* const* list) {
  while (*list != NULL && strcmp(*list, variable) != 0) ++list;
  return *list != NULL;
}

static void print_changed_variables(char* const* list, char* const* other, const char* what) {
  for (; *list != NULL; ++list) {
    if (!is_among(*list, other)) printf("%s %.*s\n", what, (int)strcspn(*list, "="), *list);
  }
}

static void print_state(const char* moment) {
  const int raised = fetestexcept(FE_ALL_EXCEPT);
  printf("after %s\n", moment);
  SEE(raised);
  SEE(fegetround());
  SEE(fegetexcept());
  print_files();
  print_signals();
  for (int resource = 0; resource < RLIM_NLIMITS; ++resource) {
    struct rlimit limit = {0, 0};
    getrlimit(resource, &limit);
    printf("limit %d: %ld, %ld\n", resource, (long)limit.rlim_cur, (long)limit.rlim_max);
  }
  cpu_set_t cores;
  SEE(sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : -1);
  SEE(getpriority(PRIO_PROCESS, 0));
  SEE(umask(027));
  print_changed_variables(environ, first_environment, "set");
  print_changed_variables(first_environment, environ, "lost");
  printf("locale %s\n", setlocale(LC_ALL, NULL));
  SEE(uselocale(NULL) == LC_GLOBAL_LOCALE);
  SEE(rand());
  SEE(lrand48());
  SEE(*strtok(NULL, " "));
  SEE(optind + opterr);
  // UCX leaves an error behind, which any later dlopen clears.
  const char* const loader_error = dlerror();
  SEE(loader_error != NULL && strstr(loader_error, "ucs_") == NULL);
  feclearexcept(FE_ALL_EXCEPT);
}

int main(int argc, char** argv) {
  const char* const slot = getenv(getenv("PMI_RANK") != NULL ? "PMI_RANK" : "OMPI_COMM_WORLD_RANK");
  is_first = strcmp(slot, "0") == 0;
  if (chdir(argv[1]) != 0) return 2;
  if (is_first) take_files();
  set_state();
  MPI_Init(&argc, &argv);
  print_state("MPI_Init");

  int rank = 0, changes_of_errno = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Sendrecv_replace(&(int){0}, 1, MPI_INT, rank ^ 2, 0, rank ^ 2, 0, MPI_COMM_WORLD,
                       MPI_STATUS_IGNORE);
  feclearexcept(FE_ALL_EXCEPT);
  // MPI itself does nothing in these calls, so whatever happens in them is a tool's doing.
  for (int step = 0; step < 70; ++step) {
    usleep(100000);
    errno = EDOM;
    MPI_Send(NULL, 0, MPI_INT, MPI_PROC_NULL, 0, MPI_COMM_WORLD);
    changes_of_errno += errno != EDOM;
  }
  print_state("a snapshot");
  SEE(changes_of_errno);

  MPI_Finalize();
  print_state("MPI_Finalize");
  return 0;
}
