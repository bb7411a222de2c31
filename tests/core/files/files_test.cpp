#include "core/files/coords_file.hpp"
#include "core/files/graphs/matrix_market.hpp"
#include "core/files/launcher_file.hpp"
#include "core/files/mapping_file.hpp"
#include "core/io/hostlist.hpp"
#include "core/io/table.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

std::string as_utf16(std::string_view text) {
  std::string bytes = "\xff\xfe";
  for (const char c : text) bytes += {c, '\0'};
  return bytes;
}

TEST(Coords, AreReadAsPeopleSaveThem) {
  for (const std::string& text : std::vector<std::string>{
           "0.5,1\n2,3\n", "\xef\xbb\xbfX,Y\r\n0.5,1\r\n\r\n2,3", as_utf16("x\ty\n0.5\t1\n2\t3\n"),
           "My points\nx;y\n0,5;1\n;\n2;3\n", "y,x\n1,0.5\n3,2\n", "rank,x,y\n1,2,3\n0,5E-1,1\n",
           "# note\n 0.5  1\r 2  3\r"}) {
    EXPECT_THAT(read_coords(file_of(text)).values, ElementsAre(0.5, 1, 2, 3)) << text;
  }
}

TEST(Coords, FindTheirHeader) {
  for (const char* text : {
           "# rank,x,y\n1,2,3\n0,0.5,1\n",
           "# rank x y\n# by numpy\n1.0e+00 2 3\n0.0e+00 0.5 1\n",
           "# rank, lon, lat\n1 2 3\n0 0.5 1\n",
           "# task coordinates\n0.5 1\n2 3\n",
           "rank,x,y\n-,m,m\n1,2,3\n0,0.5,1\n",
           "MPI rank;Y (m);X (m)\n;[m];[m]\n1;3;2\n0;1;0,5\n",
           "rank x [m] y [m]\n1 2 3\n0 0.5 1\n",
           "rank,x,y,note\n1,2,3\n0,0.5,1,first\n",
           "\"x\" \"y\"\n\"1\" 0.5 1\n\"2\" 2 3\n",
       }) {
    EXPECT_THAT(read_coords(file_of(text)).values, ElementsAre(0.5, 1, 2, 3)) << text;
  }
}

TEST(Coords, ThatAreUnclearAreRefusedWithTheirLine) {
  for (const char* text :
       {"x,y\n1,2\n3\n", "x,y\n0,2,4\n0,3,4\n", "x,y\n1,2\n3,four\n", "x;y\n1.5;2\n3,5;4\n",
        "x;y\n1;2\n1,234;4\n", "x,y\n1,2\n3,nan\n", "x,y\n1,2\n#DIV/0!,4\n"}) {
    EXPECT_THAT(complaint([&] { read_coords(file_of(text)); }), HasSubstr("input:3")) << text;
  }
}

Graph matrix(const std::string& text) {
  return read_matrix_market(file_of("%%MatrixMarket matrix " + text));
}

TEST(MatrixMarket, TakesEveryFieldAndSymmetry) {
  EXPECT_EQ(matrix("coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n").total_weight(), 1);
  EXPECT_EQ(matrix("coordinate integer general\n% note\n3 3 2\n1 2 4\n2 1 1\n").total_weight(), 5);
  EXPECT_EQ(matrix("COORDINATE REAL General\r\n2 2 2\r\n1 2 1,5\r\n2 1 1,5\r\n").total_weight(),
            1.5);
  EXPECT_EQ(matrix("array real symmetric\n2 2\n0\n7\n0\n").total_weight(), 7);
}

TEST(MatrixMarket, NamesTheLineOfAFault) {
  for (const char* entries : {"1 3 1", "1 2 -1", "1 2", "0 1 1"}) {
    EXPECT_THAT(complaint([&] { matrix(concat("coordinate real general\n2 2 1\n", entries)); }),
                HasSubstr("input:3"));
  }
  EXPECT_THAT(complaint([] { matrix("coordinate real general\n2 2 2\n1 2 1\n"); }),
              HasSubstr("1 of its 2"));
  EXPECT_THAT(complaint([] { matrix("coordinate real general\n99999999999 99999999999 1\n"); }),
              HasSubstr("limit"));
}

TEST(Hostlist, HasSlurmsWholeSyntax) {
  EXPECT_THAT(expand_hostlist("n[08-10,3],login"), ElementsAre("n08", "n09", "n10", "n3", "login"));
  EXPECT_THAT(expand_hostlist("r[1-2]c[0,5]-ib"),
              ElementsAre("r1c0-ib", "r1c5-ib", "r2c0-ib", "r2c5-ib"));
  for (const char* text : {"n[3-1]", "n[1", "n[a]", "n[1-9999]m[1-9999]k[1-9999]"}) {
    EXPECT_THROW(expand_hostlist(text), InputError) << text;
  }
}

TEST(MappingFile, IsReadAndChecked) {
  EXPECT_THAT(read_mapping(file_of("# by hand\n1\n\n2 # last\n0\n"), 3, 3), ElementsAre(1, 2, 0));
  EXPECT_THAT(complaint([] { read_mapping(file_of("0\n1\n1\n"), 3, 3); }),
              HasSubstr("input:3: slot 1 is already taken on line 2"));
  EXPECT_THAT(complaint([] { read_mapping(file_of("0\n1\n"), 3, 3); }), HasSubstr("2 ranks"));
}

TEST(MappingFile, HasEachLaunchersFormat) {
  const Machine machine = Job("grid=3 hosts=n[1-3]").machine;
  const auto text = [&](MappingFormat format) {
    return format_mapping({1, 2, 0}, machine, format, 6).text;
  };
  EXPECT_EQ(text(MappingFormat::kPlain), "1\n2\n0\n");
  EXPECT_EQ(text(MappingFormat::kRankfile),
            "rank 0=n2 slot=0-5\nrank 1=n3 slot=0-5\nrank 2=n1 slot=0-5\n");
  EXPECT_EQ(text(MappingFormat::kSlurm), "n2\nn3\nn1\n");
  EXPECT_EQ(text(MappingFormat::kHydra), "n2:1\nn3:1\nn1:1\n");
  EXPECT_EQ(text(MappingFormat::kCray), "2\n0\n1\n");
}

TEST(MappingFile, SaysWhatALauncherWillLose) {
  const Machine machine = Job("grid=6 hosts=n[1-2] ranks-per-node=3").machine;
  const Mapping mapping{0, 3, 4, 1, 2, 5};
  const LauncherFile unbound = format_mapping(mapping, machine, MappingFormat::kRankfile);
  EXPECT_THAT(unbound.text, HasSubstr("rank 1=n2 slot=0\n"));
  EXPECT_THAT(unbound.caution, HasSubstr("cores-per-node"));
  EXPECT_THAT(format_mapping(mapping, machine, MappingFormat::kRankfile, 8).text,
              HasSubstr("rank 3=n1 slot=2-4\nrank 4=n1 slot=5-7\n"));
  EXPECT_THAT(format_mapping(mapping, machine, MappingFormat::kHydra).caution,
              HasSubstr("2 hosts of this file for 4 nodes"));
  EXPECT_EQ(format_mapping(sequence(6), machine, MappingFormat::kHydra).caution, "");
  const LauncherFile arguments = format_mapping(mapping, machine, MappingFormat::kHydraArguments);
  EXPECT_EQ(arguments.text,
            "-n 6 -hosts n1:1,n2:2 -rankmap (vector,(0,1,1),(1,1,2),(0,1,2),(1,1,1))\n");
  EXPECT_THAT(arguments.caution, HasSubstr("MPICH 5"));
}

TEST(Csv, CellsAreNeverFormulas) {
  EXPECT_EQ(csv_cell("=1+1"), "'=1+1");
  EXPECT_EQ(csv_cell("f(int, \"x\")"), R"csv("f(int, ""x"")")csv");
}

TEST(Settings, TakeEverySpellingOfAGrid) {
  for (const char* text : {"grid=8x4x2", "grid=8X4X2", "grid=8,4,2"}) {
    EXPECT_THAT(options_of(text).grid->extents, ElementsAre(8, 4, 2));
  }
}

TEST(Settings, ThatAreBadAreNamed) {
  for (const char* text : {"grid=8x-1", "grid=8x", "grid=99999x99999", "network=torus", "effort=-1",
                           "traffic=maybe", "ranks-per-node=0"}) {
    EXPECT_THAT(complaint([&] { options_of(text); }), HasSubstr(concat("--", split(text, "=")[0])));
  }
}

}  // namespace
}  // namespace georank::test
