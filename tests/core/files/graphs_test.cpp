#include "core/files/graphs/graph_file.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

/// The size, and then each flow as SOURCE>DESTINATION:VOLUME.
std::string text_of(const Graph& graph) {
  std::string text = concat(graph.size());
  for (const Flow& flow : graph.flows()) {
    text += concat(' ', flow.source, '>', flow.destination, ':', flow.volume);
  }
  return text;
}

std::string graph_in(const std::string& text) { return text_of(read_graph(file_of(text))); }

TEST(GraphFile, GivesOneGraphInEveryFormat) {
  for (const char* text : {
           "0 5 0\n5 0 7\n0 7 0\n",
           "# bytes from rank to rank\n0.0e0,5.0e0,0\n5,0,7\n0,7,0\n",
           "My run\n;0;1;2\n0;0;5,0;0\n1;5;0;7\n\n2;0;7;0\n",
           "0,1,2\n0,5,0\n5,0,7\n0,7,0\n",
           "from\tr0\tr1\tr2\nr0\t0\t5\t0\nr1\t5\t0\t7\nr2\t0\t7\t0\n",
           "3\n0 5 0\n5 0 7\n0 7 0\n",
           "3 3\n0 5 0\n5 0 7\n0 7 0\n",
           "% METIS\n3 2 001\n2 5\n% the middle\n1 5 3 7\n2 7\n",
           "3 2 111 2\n1 1 1 2 5\n\n1 4 4 1 5 3 7\n1 1 1 2 7\n\n",
           "0\n3 4\n0 010\n1 5 1\n2 5 0 7 2\n1 7 1\n",
           "0\n3\t4\n1\t111\n30 1 1 7 20\n10 1 1 5 20\n20 1 2\n5 10 7 30\n",
       }) {
    EXPECT_EQ(graph_in(text), "3 0>1:5 1>2:7") << text;
  }
}

TEST(GraphFile, KeepsAVertexWithoutNeighbours) {
  EXPECT_EQ(graph_in("4 1\n\n3\n2\n\n"), "4 1>2:1");
}

TEST(GraphFile, KeepsTheDirectionOfTraffic) {
  const char* const monitoring =
      "# POINT TO POINT\nE\t0\t1\t6 bytes\t2 msgs sent\t0,2\nI\t0\t1\t3 bytes\t1 msgs sent\n"
      "# COLLECTIVES\nC\t0\t1\t3 bytes\t1 msgs sent\nD\tMPI_COMM_WORLD\tprocs: 0,1,2\n"
      "# POINT TO POINT\n# OSC\nR\t1\t2\t4 bytes\t1 msgs sent\n# POINT TO POINT\n";
  for (const char* text : {
           "0 9 0\n0 0 0\n0 4 0\n",
           "source,destination,kind,messages,bytes\n0,1,p2p,2,6\n0,1,rma,1,3\n2,1,p2p,1,4\n",
           "Run 1\nBytes;Source;Destination\n(B);(rank);(rank)\n9;0;1\n4;2;1\n",
           "# src dst bytes\n0 1 9\n2 1 4\n",
           monitoring,
       }) {
    EXPECT_EQ(graph_in(text), "3 0>1:9 2>1:4") << text;
  }
}

TEST(GraphFile, NamesWhatIsWrong) {
  for (const auto& [text, cause] : std::vector<std::pair<const char*, const char*>>{
           {"0 1 2\n1 0\n2 1 0\n", "input:2"},
           {"0 1\n-1 0\n", "input:2"},
           {"0 1 5\n1 2 5\n2 3 5\n3 0 5\n", "must be square"},
           {"3 3 2\n1 2 4\n2 1 1\n", "banner is missing"},
           {"3 2\n2\n1 3\n1\n", "input:3"},
           {"3 1\n2\n1 3\n2\n", "announces 2"},
           {"3 2\n2\n1 4\n2\n", "input:3"},
           {"0\n2 2\n0 000\n1 1\n", "cut short"},
           {"source;destination;bytes\n0;1;24.000\n", "decimals or thousands"},
           {"source,destination,bytes\n0,x,4\n", "input:2"},
           {"# POINT TO POINT\nE\t0\t1\t6 bytes\t2 msgs sent\n", "one file for each rank"},
       }) {
    const std::string input = text;
    EXPECT_THAT(complaint([&] { graph_in(input); }), HasSubstr(cause)) << text;
  }
}

TEST(GraphFile, TellsFormatsApartAtEverySize) {
  Random random(11);
  for (int trial = 0; trial < 300; ++trial) {
    const int size = 2 + random.below(6);
    const Graph graph = Graph::undirected(size, random_graph(random, size, 2 * size).flows());
    std::string dense;
    std::string metis = concat(size, ' ', graph.arc_count() / 2, " 1\n");
    std::string scotch = concat("0\n", size, ' ', graph.arc_count(), "\n0 010\n");
    for (int vertex = 0; vertex < size; ++vertex) {
      std::vector<double> row(size);
      append(scotch, graph.degree(vertex));
      for (const Arc& arc : graph.arcs(vertex)) {
        row[arc.to] = arc.weight;
        metis += concat(arc.to + 1, ' ', arc.weight, ' ');
        scotch += concat(' ', arc.weight, ' ', arc.to);
      }
      dense += join(row, " ") + '\n';
      metis += '\n';
      scotch += '\n';
    }
    for (const std::string& text : {dense, metis, scotch}) {
      EXPECT_EQ(graph_in(text), text_of(graph)) << text;
    }
  }
}

}  // namespace
}  // namespace georank::test
