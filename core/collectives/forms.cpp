#include "core/collectives/forms.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/base/error.hpp"

namespace georank {
namespace {

constexpr std::array<std::string_view, static_cast<int>(Operation::kOther)> kOperationNames{
    "barrier",   "bcast",      "reduce",         "allreduce",
    "scan",      "exscan",     "reduce_scatter", "reduce_scatter_block",
    "gather",    "gatherv",    "scatter",        "scatterv",
    "allgather", "allgatherv", "alltoall"};

using VariantWord = std::pair<std::string_view, bool Variant::*>;
constexpr auto kVariantWords =
    std::to_array<VariantWord>({{"in-place", &Variant::is_in_place},
                                {"user-op", &Variant::has_user_op},
                                {"non-commutative", &Variant::is_noncommutative}});

}  // namespace

CollectiveForm CollectiveForm::of(std::string_view function) {
  const std::string lower = lowercase(function);
  std::string_view name = lower;
  if (name.starts_with("mpi")) name.remove_prefix(name.find('_') + 1);
  if (name.ends_with("_c")) name.remove_suffix(2);
  const bool is_blocking = !name.starts_with('i') && !name.ends_with("_init");
  if (name.starts_with('i')) name.remove_prefix(1);
  if (name.ends_with("_init")) name.remove_suffix(5);
  const auto place = std::ranges::find(kOperationNames, name) - kOperationNames.begin();
  return {static_cast<Operation>(place), is_blocking};
}

std::string CollectiveForm::name() const {
  return concat(is_blocking ? "" : "i", kOperationNames.at(static_cast<int>(operation)));
}

std::string Variant::words() const {
  std::vector<std::string_view> chosen;
  for (const auto& [word, flag] : kVariantWords) {
    if (this->*flag) chosen.push_back(word);
  }
  return join(chosen, " ");
}

Variant Variant::of_words(std::string_view text) {
  Variant variant;
  for (const std::string_view word : georank::words(text)) {
    const auto* const known = std::ranges::find(kVariantWords, word, &VariantWord::first);
    if (known == kVariantWords.end()) reject(quote(word), " is no variant of a collective");
    variant.*(known->second) = true;
  }
  return variant;
}

}  // namespace georank
