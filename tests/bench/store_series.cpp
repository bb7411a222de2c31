// What the store's clock concludes, in 1,000 simulated series of 200 runs for each true saving.

#include <iostream>

#include "core/base/text.hpp"
#include "tests/core/store/run_series.hpp"

int main() try {
  using namespace georank;
  const auto percent = [](double share) { return fixed(100 * share, 1) + '%'; };
  std::cout << "| `control` | True saving | Ever claim a gain or a loss | Last interval holds the "
               "truth | Stop placing | Median of placed runs |\n|---|---|---|---|---|---|\n";
  for (const double control : {0.2, 0.0}) {
    for (const double saving : {0.0, 0.05, 0.2, -0.2}) {
      const auto [claimed, covered, stopped, placed] = test::run_many_series(saving, control, 1000);
      std::cout << concat("| ", 100 * control, " | ", 100 * saving, "% | ", percent(claimed), " | ",
                          percent(covered), " | ", percent(stopped), " | ", placed, " |\n");
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
