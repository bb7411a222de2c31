#include "core/collectives/stages.hpp"

namespace georank {

Stages operator+(Stages first, const Stages& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

namespace stages {
namespace {

using enum Algorithm;

Stages run_among(Among among, Stages stages) {
  for (Stage& stage : stages) stage.among = among;
  return stages;
}

Stages inside_nodes(const CallShape& call) {
  Stages inwards = to_root(kBinomialHalving);
  switch (call.form.operation) {
    case Operation::kBcast:
      return reversed(inwards);
    case Operation::kReduce:
      return inwards;
    case Operation::kGather:
    case Operation::kGatherv:
      return to_root(kBinomialGather);
    case Operation::kScatter:
    case Operation::kScatterv:
      return from_root(kBinomialGather);
    case Operation::kAllgather:
    case Operation::kAllgatherv:
      return to_root(kBinomialGather) + from_root(kBinomialHalving, call.size);
    case Operation::kReduceScatter:
    case Operation::kReduceScatterBlock:
      return inwards + from_root(kBinomialGather, 1.0 / call.size);
    default:
      return inwards + reversed(inwards);
  }
}

}  // namespace

Stages rootless(Algorithm algorithm, double scale) {
  return {{.algorithm = algorithm, .scale = scale}};
}

Stages from_root(Algorithm algorithm, double scale) {
  return seated(Seating::kFromRoot, rootless(algorithm, scale));
}

Stages to_root(Algorithm tree, double scale) { return reversed(from_root(tree, scale)); }

Stages scaled(double scale, Stages stages) {
  for (Stage& stage : stages) stage.scale *= scale;
  return stages;
}

Stages seated(Seating seating, Stages stages) {
  for (Stage& stage : stages) stage.seating = seating;
  return stages;
}

Stages reversed(Stages stages) {
  for (Stage& stage : stages) stage.is_reversed = !stage.is_reversed;
  return stages;
}

Stages butterfly(Algorithm algorithm, double blocks_before, double blocks_after) {
  const Stages stages = rootless(kPairUp, blocks_before) + rootless(algorithm);
  return blocks_after > 0 ? stages + reversed(rootless(kPairUp, blocks_after)) : stages;
}

Stages recursive_doubling_sum() { return butterfly(kRecursiveDoublingSum, 1, 1); }

Stages rabenseifner_allreduce() {
  return butterfly(kNearFirstReduceScatter, 1, 1) + rootless(kNearFirstReduceScatter);
}

Stages rabenseifner_reduce() {
  return seated(Seating::kPairsSwapped,
                butterfly(kNearFirstReduceScatter, 1, 0) + rootless(kNearLastGather));
}

Stages recursive_halving(int size) { return butterfly(kFarFirstReduceScatter, 1, 1.0 / size); }

Stages near_first_butterfly(int size) { return butterfly(kNearFirstReduceScatter, 1, 1.0 / size); }

Stages scatter_then(Algorithm allgather, int size) {
  return scaled(1.0 / size, from_root(kBinomialGather) + from_root(allgather));
}

Stages by_node(const CallShape& call, Stages between_nodes) {
  return run_among(Among::kLeaders, std::move(between_nodes)) +
         run_among(Among::kEachNode, inside_nodes(call));
}

}  // namespace stages
}  // namespace georank
