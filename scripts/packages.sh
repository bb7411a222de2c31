# shellcheck shell=bash
# Debian's packages that the other scripts need, and a function that installs the missing ones.

# shellcheck disable=SC2034
{
  build_packages=(g++ gfortran make cmake python3 libopenmpi-dev openmpi-bin libmpich-dev mpich
    libspdlog-dev libcli11-dev nlohmann-json3-dev libyaml-dev libhwloc-dev libdw-dev libunwind8 zlib1g-dev)
  test_packages=(libgtest-dev libgmock-dev python3-pytest python3-pytest-xdist python3-mpi4py lammps
    iproute2 dpkg-dev rpm cpio patchelf chromium file pkgconf environment-modules strace vde-switch vde-wirefilter)
  # Debian's Slurm would get in the way of a site's own.
  command -v sbatch >/dev/null || test_packages+=(slurmctld slurmd slurm-client munge)
  lint_packages=(git clang-format clang-tidy shellcheck flake8 mypy)
}

install_packages() {
  local missing=() package
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so these packages are taken to be there: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Dpkg::Use-Pty=0)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  echo "Installing ${missing[*]}"
  "${apt[@]}" update
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}
