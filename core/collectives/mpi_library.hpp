#pragma once

#include <bitset>
#include <string_view>

#include "core/collectives/forms.hpp"

namespace georank {

/// The releases whose choice of algorithms is known. kOpenMpi5 stands for 6.0 too, and kMpich
/// for 4.0 to 5.0.
enum class MpiRelease { kOpenMpi4, kOpenMpi5, kMpich };

/// The major version in a text of MPI_Get_library_version, or 0 unless that is Open MPI's.
int open_mpi_version_in(std::string_view version);

/// What is known of how a job's MPI runs its collectives.
struct MpiLibrary {
  /// The release itself, or the nearest one that is known.
  MpiRelease release = MpiRelease::kOpenMpi4;
  /// False if MPI does not work by the job's nodes, as where those are only emulated.
  bool sees_nodes = true;
  /// By their numbers, the forms that may run by any plausible algorithm.
  std::bitset<CollectiveForm::kCount> unsure = {};

  /// Intel MPI with its own choice of algorithms, which makes a few of those calls sure.
  bool is_untuned_intel = false;

  /// From the text of MPI_Get_library_version. `family` is "openmpi" or "mpich".
  static MpiLibrary of_version(std::string_view family, std::string_view version);
  /// For a file that names only the family. Any name but "mpich" gives Open MPI 4.1.
  static MpiLibrary of_family(std::string_view family);

  /// Takes note of a control variable, in any letter case, that a site has set. If it names a
  /// collective, that one is unsure, and otherwise all are.
  void note_tuning(std::string_view variable);

  /// Takes note of an environment variable, if it is one of MPICH's or Intel's that choose
  /// algorithms.
  void note_mpich_variable(std::string_view name, std::string_view value);
};

}  // namespace georank
