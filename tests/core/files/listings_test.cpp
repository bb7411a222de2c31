// The listings of fabrics and clouds, as nodes files.

#include "tests/core/machine/hops.hpp"

namespace georank::test {
namespace {

TextFile listing(std::string_view name) {
  return TextFile::read(concat(GEORANK_TESTS "/fuzz/corpus/", name));
}

TEST(Listings, GiveTwoHopsUnderOneSwitchAndFourToTheNext) {
  for (const auto name : words("aws.json azure.txt fabric.iblinkinfo fabric.opareport "
                               "gcp-paths.txt gcp.txt kubernetes.txt")) {
    const HostTable table = read_nodes(listing(name)).select({"a1", "a2", "a3"});
    const Machine machine = make_machine(table, std::nullopt, sequence(3));
    EXPECT_THAT((std::array{machine.node_hops(0, 1), machine.node_hops(1, 2)}), ElementsAre(2, 4))
        << name;
  }
}

TEST(Listings, AreRefusedWhereAPartIsMissing) {
  const auto cut_at = [](std::string_view name, std::string_view end) {
    TextFile file = listing(name);
    file.text.resize(file.text.rfind(end));
    return complaint([&] { read_nodes(file); });
  };
  EXPECT_THAT(cut_at("aws.json", "]"), HasSubstr("is not valid JSON"));
  EXPECT_THAT(cut_at("azure.txt", ", a2"), HasSubstr(":3: lists 1 nodes, but gives the size '2'"));
  EXPECT_THAT(cut_at("fabric.iblinkinfo", "Switch"), HasSubstr(":6: no device has the LID 6"));
  EXPECT_THAT(cut_at("fabric.opareport", "<->"), HasSubstr(":7: this link has no second end"));
  EXPECT_THAT(complaint([] { read_nodes(file_of(R"({"Instances": [], "NextToken": "x"})")); }),
              HasSubstr("one page"));
}

TEST(Listings, PutNoLeafOfASecondRailAboveTheSpine) {
  std::string text;
  for (int leaf = 0; leaf < 4; ++leaf) {
    text += concat("Switch 8 \"S-", leaf, "\" # \"leaf", leaf, "\"\n[8] \"S-9\"[1] # \"spine\"\n");
    for (const int host : {leaf % 2 * 2, leaf % 2 * 2 + 1}) {
      text += concat("[1] \"H-", leaf, host, "\"[1] # \"k", host, " mlx5_", leaf / 2, "\"\n");
    }
  }
  const HostTable table = read_nodes(file_of(text)).select({"k0", "k3"});
  EXPECT_THAT(table.places[0].labels, ElementsAre("spine", "leaf0"));
  EXPECT_THAT(table.places[1].labels, ElementsAre("spine", "leaf1"));
}

TEST(Listings, InJsonGiveRacksAndBlocksOrNameWhatTheyAreNot) {
  const std::string flux = listing("flux.json").text;
  for (const std::string& text :
       {listing("azure.json").text, flux, "{\"scheduling\": " + flux + '}'}) {
    EXPECT_THAT(hops_in(text, "n[1-4]"), ElementsAre(2, 4, 4)) << text;
  }
  EXPECT_THAT(complaint([] { hops_in(R"({"racks": ["n1"]})", "n1"); }), HasSubstr("is JSON, but"));
}

}  // namespace
}  // namespace georank::test
