// How much of what could be gained a store gets, in simulated streams of 1,000 jobs of 20 programs.
// The arguments are the streams' seeds.

#include <unistd.h>

#include <iostream>

#include "tests/core/store/job_stream.hpp"

int main(int argc, char** argv) try {
  using namespace georank;
  const auto home = std::filesystem::temp_directory_path() / concat("georank-stream-", getpid());
  std::cout << "| Seed | Could gain | Placed | Lost more than 3% |\n|---|---|---|---|\n";
  for (const char* const seed : std::span(argv, argc).subspan(1)) {
    const auto [jobs, could_gain, placed, lost] =
        test::run_job_stream(home, 1000, 20, to_integer(seed).value_or(0));
    std::filesystem::remove_all(home);
    std::cout << concat("| ", seed, " | ", could_gain, " | ", fixed(100.0 * placed / could_gain, 1),
                        "% | ", fixed(100.0 * lost / jobs, 1), "% |")
              << std::endl;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
