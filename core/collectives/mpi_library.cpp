#include "core/collectives/mpi_library.hpp"

#include <algorithm>
#include <array>

#include "core/base/text.hpp"

namespace georank {
namespace {

/// The rest of the line after `label`, or nothing.
std::string_view value_after(std::string_view text, std::string_view label) {
  const auto start = text.find(label);
  if (start == std::string_view::npos) return "";
  return trim(split(text.substr(start + label.size()), "\n")[0]);
}

/// The forms that the name of a variable mentions.
std::bitset<CollectiveForm::kCount> forms_in(std::string_view variable) {
  const std::string name = concat('_', lowercase(variable), '_');
  std::bitset<CollectiveForm::kCount> forms;
  for (int number = 0; number < CollectiveForm::kCount; ++number) {
    forms[number] =
        name.find(concat('_', CollectiveForm::numbered(number).name(), '_')) != std::string::npos;
  }
  return forms;
}

}  // namespace

int open_mpi_version_in(std::string_view version) {
  if (!version.starts_with("Open MPI v")) return 0;
  return static_cast<int>(
      to_integer(split(value_after(version, "Open MPI v"), ".")[0]).value_or(1));
}

MpiLibrary MpiLibrary::of_family(std::string_view family) {
  return {family == "mpich" ? MpiRelease::kMpich : MpiRelease::kOpenMpi4};
}

MpiLibrary MpiLibrary::of_version(std::string_view family, std::string_view version) {
  MpiLibrary mpi = of_family(family);
  bool is_known = false;
  if (const int major = open_mpi_version_in(version); major > 0) {
    const std::string_view number = value_after(version, "Open MPI v");
    if (major >= 5) mpi.release = MpiRelease::kOpenMpi5;
    is_known =
        number.starts_with("4.1.") || number.starts_with("5.0.") || number.starts_with("6.0.");
    // Version 6 runs these by node too, in ways that are not modelled.
    if (major == 6) mpi.unsure = forms_in("gatherv_scatterv_alltoall");
  } else if (version.starts_with("MPICH Version:")) {
    const std::string_view number = value_after(version, "MPICH Version:");
    const std::string_view device = value_after(version, "MPICH Device:");
    mpi.sees_nodes = !device.starts_with("ch3");
    is_known = (number.starts_with("4.") || number.starts_with("5.0")) &&
               (device.starts_with("ch4") || device.starts_with("ch3"));
    // These few go by nodes in the layer that the devices share.
    if (!mpi.sees_nodes) mpi.unsure = forms_in("ibcast_ireduce_scan_iscan");
  }
  if (!is_known) mpi.unsure.set();
  mpi.is_untuned_intel = version.starts_with("Intel(R) MPI Library 2021.");
  return mpi;
}

void MpiLibrary::note_tuning(std::string_view variable) {
  const auto forms = forms_in(variable);
  unsure |= forms.any() ? forms : ~forms;
  is_untuned_intel = false;
}

void MpiLibrary::note_mpich_variable(std::string_view name, std::string_view value) {
  constexpr std::array kPrefixes{"MPIR_CVAR_", "MPIR_PARAM_", "MPICH_", "I_MPI_"};
  const auto has = [&](const char* part) { return name.find(part) != std::string_view::npos; };
  if (value.empty() || lowercase(value) == "auto" ||
      std::ranges::none_of(kPrefixes,
                           [&](const char* prefix) { return name.starts_with(prefix); })) {
    return;
  }
  if (forms_in(name).any() || has("TUNING_JSON") || has("DEVICE_COLLECTIVES") || has("HCOLL") ||
      has("_UCC") || has("I_MPI_TUNING") || has("I_MPI_ADJUST") || has("I_MPI_COLL")) {
    note_tuning(name);
  }
}

}  // namespace georank
