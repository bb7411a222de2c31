// Makes every folder seem to be on a file system of the type in the variable MOUNT_TYPE, which each
// two slots have mounted anew. With MOUNT_IS_OWN, its times differ between them too.

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/vfs.h>

int statfs(const char* path, struct statfs* system) {
  (void)path;
  *system = (struct statfs){.f_type = strtol(getenv("MOUNT_TYPE"), NULL, 0)};
  return 0;
}

int stat(const char* path, struct stat* status) {
  if (fstatat(AT_FDCWD, path, status, 0) != 0) return -1;
  if (!S_ISDIR(status->st_mode)) return 0;
  const long node = strtol(getenv("OMPI_COMM_WORLD_RANK"), NULL, 10) / 2;
  status->st_dev += node;
  if (getenv("MOUNT_IS_OWN") != NULL) status->st_ctime += node;
  return 0;
}
