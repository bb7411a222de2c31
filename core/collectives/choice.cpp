#include "core/collectives/choice.hpp"

#include <algorithm>

namespace georank {
namespace {

using namespace stages;
using enum Algorithm;
using Choices = std::vector<Stages>;

/// Linear, pipelined and tree algorithms, for which the size of a block is no reason.
Choices trees(Stages (*direction)(Algorithm, double)) {
  Choices choices;
  for (const Algorithm tree :
       {kBinomialHalving, kBinomialDoubling, kFourNomial, kBinaryTree, kChain, kStar}) {
    choices.push_back(direction(tree, 1));
  }
  return choices;
}

/// Algorithms over rank numbers. The commonest comes first.
Choices for_any_block(const CallShape& call) {
  const Stages reduce = to_root(kBinomialHalving);
  switch (call.form.operation) {
    case Operation::kBarrier:
      return {rootless(kDissemination), recursive_doubling_sum(), reduce + reversed(reduce)};
    case Operation::kBcast:
      return trees(from_root);
    case Operation::kReduce:
      return trees(to_root);
    case Operation::kAllreduce:
      return {recursive_doubling_sum(), reduce + reversed(reduce),
              to_root(kStar) + from_root(kStar)};
    case Operation::kScan:
    case Operation::kExscan:
      return {rootless(kRecursiveDoublingScan), rootless(kChain)};
    case Operation::kReduceScatter:
    case Operation::kReduceScatterBlock:
      return {recursive_halving(call.size), near_first_butterfly(call.size),
              reduce + from_root(kStar, 1.0 / call.size)};
    case Operation::kGather:
    case Operation::kGatherv:
      return {to_root(kBinomialGather), to_root(kStar)};
    case Operation::kScatter:
    case Operation::kScatterv:
      return {from_root(kBinomialGather), from_root(kStar)};
    case Operation::kAllgather:
    case Operation::kAllgatherv:
      return {rootless(kRecursiveDoublingAllgather), rootless(kBruckAllgather),
              to_root(kBinomialGather) + from_root(kBinomialHalving, call.size)};
    default:
      return {rootless(kPairwiseAlltoall), rootless(kBruckAlltoall)};
  }
}

Choices for_long_blocks(const CallShape& call) {
  switch (call.form.operation) {
    case Operation::kBcast:
      return {scatter_then(kRecursiveDoublingAllgather, call.size),
              scatter_then(kRingAllgather, call.size)};
    case Operation::kReduce:
      return {rabenseifner_reduce()};
    case Operation::kAllreduce:
      return {rabenseifner_allreduce(),
              rootless(kRingReduceScatter) + rootless(kRingReduceScatter)};
    case Operation::kReduceScatter:
    case Operation::kReduceScatterBlock:
      return {rootless(kRingReduceScatter), rootless(kPairwiseAlltoall)};
    case Operation::kAllgather:
    case Operation::kAllgatherv:
      return {rootless(kRingAllgather), rootless(kPairwiseAlltoall, call.size)};
    default:
      return {};
  }
}

/// The commonest algorithm, run by the leaders of the nodes.
Stages with_two_levels(const CallShape& call) {
  const Operation operation = call.form.operation;
  const bool joins_blocks = operation >= Operation::kGather;
  const double scale = joins_blocks ? call.members_of_node() : 1;
  return by_node(call, scaled(scale, for_any_block(call.among_leaders(scale))[0]));
}

Stages default_choice(MpiRelease release, const CallShape& call) {
  if (release == MpiRelease::kMpich) return mpich_choice(call);
  return release == MpiRelease::kOpenMpi5 ? open_mpi_5_choice(call) : open_mpi_4_choice(call);
}

}  // namespace

bool is_unsure(const MpiLibrary& mpi, const CallShape& call) {
  if (mpi.is_untuned_intel && intel_mpi_works_by_node(call)) return false;
  const CollectiveForm form = call.form;
  // To keep the order of the operands, these have algorithms of their own, which are not modelled.
  const bool keeps_order =
      form.operation == Operation::kReduce || form.operation == Operation::kReduceScatter ||
      form.operation == Operation::kReduceScatterBlock ||
      (form.operation == Operation::kAllreduce && mpi.release != MpiRelease::kMpich);
  return mpi.unsure[form.number()] || (call.variant.is_noncommutative && keeps_order);
}

bool is_long_block(double bytes, int size) { return bytes >= std::max(kKiB, 8.0 * size); }

std::vector<Stages> plausible_choices(const MpiLibrary& mpi, const CallShape& call) {
  if (mpi.is_untuned_intel && intel_mpi_works_by_node(call)) {
    if (!call.has_two_levels()) return {for_any_block(call)[0]};
    // Its leaders sum in groups of four, which sends half as much again as a butterfly.
    return {scaled(call.form.operation == Operation::kAllreduce ? 1.5 : 1, with_two_levels(call))};
  }
  Choices choices{default_choice(mpi.release, call)};
  if (!is_unsure(mpi, call)) return choices;
  const Choices flat = for_any_block(call);
  // Some libraries work by node only while ranks are consecutive, or only on the real world.
  choices.push_back(call.has_two_levels() ? with_two_levels(call) : flat[0]);
  choices.push_back(call.spread.is_consecutive ? choices.back() : flat[0]);
  choices.insert(choices.end(), flat.begin(), flat.end());
  if (is_long_block(call.bytes, call.size)) {
    for (Stages& stages : for_long_blocks(call)) choices.push_back(std::move(stages));
  }
  return choices;
}

}  // namespace georank
