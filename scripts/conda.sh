# shellcheck shell=bash
# Environments from conda-forge, in build-conda/: the archive's tools, and the MPIs that Debian lacks.

conda_folder=$PWD/build-conda

has_conda() {
  command -v micromamba >/dev/null && [[ $(uname -m) == x86_64 ]]
}

# Makes the environment of this name unless it is there already.
conda_environment() {
  local prefix=$conda_folder/$1 packages without='' install
  case $1 in
    tools)
      packages=(cmake make python gcc_linux-64=11 gxx_linux-64=11 sysroot_linux-64=2.17
        spdlog cli11 nlohmann_json yaml zlib libhwloc elfutils libunwind)
      ;;
    # ICU would bring 30 MB and a C++ library into the archive.
    hwloc) packages=(libhwloc) without=icu ;;
    impi) packages=(impi_rt python=3.12 mpi4py) ;;
    mpich) packages=(mpich python=3.12 mpi4py) ;;
    mvapich) packages=(mvapich) ;;
    openmpi) packages=(openmpi python=3.12 mpi4py jax "jaxlib=*=cpu*") ;;
  esac
  [[ $(cat "$prefix/packages" 2>/dev/null) != "${packages[*]}" ]] || return 0
  echo "Installing ${packages[*]} from conda-forge"
  rm -rf "$prefix"
  install=(--quiet --yes --override-channels --channel conda-forge --prefix "$prefix")
  micromamba create "${install[@]}" >/dev/null || return
  [[ -z $without ]] || echo "$without <0.0a0" >"$prefix/conda-meta/pinned"
  # So that all of it runs on the oldest system that the archive is for.
  CONDA_OVERRIDE_GLIBC=$([[ $1 == tools || $1 == hwloc ]] && echo 2.17 || getconf GNU_LIBC_VERSION | cut -d ' ' -f 2) \
    micromamba install "${install[@]}" "${packages[@]}" >/dev/null || return
  echo "${packages[*]}" >"$prefix/packages"
}

conda_environments() {
  local name
  for name in "$@"; do conda_environment "$name" || return; done
}
