#include "shim/engine/lifecycle/own_mpi.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/base/text.hpp"
#include "core/settings/values.hpp"
#include "core/slots/environment.hpp"
#include "shim/engine/world/implementation.hpp"

namespace georank::shim {
namespace {

/// Open MPI's own registry of its control variables, wherever they were set. The tools interface
/// would load every component, and in version 4 change the program's level of thread support.
class ControlVariables {
 public:
  [[nodiscard]] bool are_readable() const { return find_ != nullptr && get_ != nullptr; }

  /// The variable's value. A component that is not loaded has no variables.
  template <class Value>
  [[nodiscard]] Value get(const std::string& name, Value otherwise) const {
    int index = 0;
    const Value* value = nullptr;
    const bool is_there =
        find_(name.c_str(), &index) == 0 && get_(index, &value, nullptr, nullptr) == 0;
    return is_there && value != nullptr ? *value : otherwise;
  }

  [[nodiscard]] std::string_view text(const std::string& name) const {
    const auto* const value = get<const char*>(name, nullptr);
    return value != nullptr ? value : "";
  }

 private:
  using Find = int (*)(const char* name, int* index);
  using Get = int (*)(int index, void* address_of_value, void* source, void* file);
  Find find_ = reinterpret_cast<Find>(dlsym(RTLD_DEFAULT, "mca_base_var_find_by_name"));
  Get get_ = reinterpret_cast<Get>(dlsym(RTLD_DEFAULT, "mca_base_var_get_value"));
};

/// Whether the components that the model describes are the ones that run.
bool has_default_components(const ControlVariables& variables, MpiRelease release) {
  const auto priority = [&](const char* component) {
    return variables.get(concat("coll_", component, "_priority"), -1);
  };
  const int tuned = priority("tuned");
  const int libnbc = priority("libnbc");
  const auto is_enabled = [&](const char* component) {
    return priority(component) > 0 && variables.get(concat("coll_", component, "_enable"), 1) != 0;
  };
  return tuned > std::max(priority("basic"), libnbc) && libnbc > std::max(priority("adapt"), 0) &&
         priority("sm") <= 0 && (priority("han") > tuned) == (release == MpiRelease::kOpenMpi5) &&
         std::ranges::none_of(std::array{"hcoll", "ucc", "portals4", "xhc", "acoll"}, is_enabled) &&
         !variables.get("coll_han_use_dynamic_file_rules", false) &&
         !variables.get("coll_han_reproducible", false);
}

void note_open_mpis_tuning(MpiLibrary& mpi) {
  const ControlVariables variables;
  if (!variables.are_readable() || !has_default_components(variables, mpi.release)) {
    return mpi.note_tuning("coll");
  }
  const bool has_rules = variables.get("coll_tuned_use_dynamic_rules", false);
  const bool has_file = !variables.text("coll_tuned_dynamic_rules_filename").empty();
  for (int number = 0; number < CollectiveForm::kCount; ++number) {
    const CollectiveForm form = CollectiveForm::numbered(number);
    const char* const component = form.is_blocking ? "coll_tuned_" : "coll_libnbc_";
    const bool is_forced = variables.get(concat(component, form.name(), "_algorithm"), 0) != 0;
    if (form.is_blocking ? has_rules && (has_file || is_forced) : is_forced)
      mpi.unsure[number] = true;
  }
  if (!variables.get("coll_libnbc_ibcast_skip_dt_decision", true)) mpi.note_tuning("ibcast");
}

/// From version 5 on, Open MPI's launcher tells the ranks nothing of its own settings.
std::string prrtes_setting_for_leaving() {
  const std::string command = daemon_command();
  const auto given = words(command, " ,");
  for (std::string name :
       {"prte_allowed_exit_without_sync", "state_base_recoverable", "state_base_continuous"}) {
    const char* const variable = std::getenv(("PRTE_MCA_" + name).c_str());
    const auto flag = std::ranges::find(given, name);
    const std::string_view value = given.end() - flag > 1 ? flag[1]
                                   : variable != nullptr  ? variable
                                                          : "0";
    if (values::to_switch(value).value_or(true)) return name;
  }
  const bool has_options = command.find("-runtime-options") != std::string::npos;
  for (const std::string name : {"recoverable", "continuous"}) {
    if (has_options && command.find(name) != std::string::npos) return "--runtime-options " + name;
  }
  return std::ranges::count(given, "--enable-recovery") > 0 ? "--enable-recovery" : "";
}

/// MPICH takes its control variables from the environment, and puts those of its files there too.
void note_mpichs_tuning(MpiLibrary& mpi) {
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    const auto equals = variable.find('=');
    mpi.note_mpich_variable(variable.substr(0, equals), variable.substr(equals + 1));
  }
}

}  // namespace

std::string setting_that_lets_ranks_leave() {
  if (!implementation::is_open_mpi()) return "";
  const ControlVariables variables;
  for (const char* const name :
       {"orte_allowed_exit_without_sync", "orte_enable_recovery", "mpi_ft_enable"}) {
    if (variables.are_readable() && variables.get(name, false)) return name;
  }
  return implementation::open_mpi_version() >= 5 ? prrtes_setting_for_leaving() : "";
}

MpiLibrary identify_own_mpi() {
  MpiLibrary mpi = MpiLibrary::of_version(implementation::name(), implementation::version());
  implementation::is_open_mpi() ? note_open_mpis_tuning(mpi) : note_mpichs_tuning(mpi);
  return mpi;
}

}  // namespace georank::shim
