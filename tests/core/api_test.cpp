#include <gtest/gtest.h>

#include <georank/georank.hpp>
#include <stdexcept>

namespace georank {
namespace {

TEST(Api, MapsAGraphOntoNodesInMemory) {
  Request request;
  request.settings = {{"network", "mesh:8"}};
  request.ranks = 4;
  request.edges = {{0, 2, 5}, {1, 3, 5}, {0, 1, 1}};
  request.node_of_slot = {0, 0, 2, 2};
  request.node_positions = {{0}, {1}, {3}};
  EXPECT_EQ(score_mapping(request).weighted_hops, 30);
  EXPECT_EQ(score_mapping(request, map_ranks(request)).weighted_hops, 3);
}

TEST(Api, RefusesBadInput) {
  Request request;
  request.settings = {{"gird", "4x4"}};
  EXPECT_THROW(map_ranks(request), std::invalid_argument);
  request.settings = {{"grid", "2"}};
  EXPECT_THROW(score_mapping(request, {0, 2}), std::invalid_argument);
  request = {{}, 2, {{0, 2, 1}}, {}, {}, {}};
  EXPECT_THROW(map_ranks(request), std::invalid_argument);
}

}  // namespace
}  // namespace georank
