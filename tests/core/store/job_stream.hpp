#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>

#include "core/base/random.hpp"
#include "core/learn/observations.hpp"
#include "core/load/load.hpp"
#include "core/pattern/factorization.hpp"
#include "core/search/mapper.hpp"
#include "core/store/store_run.hpp"

/// A seeded stream of simulated jobs. Their folders, inputs and store are real files, and their
/// mappings come from the real search. Only their traffic is made up.
namespace georank::test {

class SimulatedProgram {
 public:
  SimulatedProgram(int number, std::uint64_t seed)
      : number_(number),
        random_(seed),
        family_(number == kRestless ? Family::kMesh : static_cast<Family>(number % 5)),
        style_(random_.below(10)),
        has_new_folders_(random_.below(10) < 6),
        has_job_number_(random_.below(10) < 4) {
    random_.shuffle(sizes_);
    sizes_.resize(3);
  }

  /// Users mostly go on with what they ran last.
  void go_on(int job) {
    job_ = job;
    if (random_.below(100) < 15) random_.shuffle(sizes_);
    if (random_.below(100) < 10) case_ = random_.below(4);
    if (random_.below(100) < 50) parameter_ = random_.below(1000);
    if (random_.below(100) < 4) ++version_;
  }

  [[nodiscard]] int ranks() const { return sizes_[0]; }
  /// The same for jobs with the same pattern, and 0 if the pattern never comes again.
  [[nodiscard]] int pattern_number() const {
    return number_ == kRestless ? 0 : (number_ * 100 + ranks()) * 10 + case_;
  }

  /// Writes the job's files, and returns its working folder.
  std::filesystem::path prepare(const std::filesystem::path& home, Command& command) const {
    const std::string name(1, static_cast<char>('a' + number_));
    auto folder = home / concat(name, has_new_folders_ ? job_ : 0);
    std::filesystem::create_directories(folder);
    command = {name, {}, home / concat(name, "-version-", version_)};
    std::ofstream(command.path) << '\0' << name << version_;
    if (family_ == Family::kGridInArguments) {
      command.arguments = {"--px", concat(extents()[0]), "--py", concat(extents()[1])};
    }
    if (has_job_number_) command.arguments.push_back(concat("--name=run", job_));
    const std::string grid = family_ == Family::kGridInInput ? join(extents(), " ") : "0 0";
    std::ofstream input(folder / "input");
    if (style_ < 6) {
      input << concat("case = ", case_, "\ntemperature = ", parameter_, "\ngrid = ", grid, '\n');
    } else {
      // A binary input tells only that something in it has changed.
      input << concat(style_ < 8 ? ' ' : '\0', case_, ' ', parameter_, ' ', grid, '\n');
    }
    return folder;
  }

  /// Each flow differs by up to a tenth from run to run.
  Profile run(const Command& command) {
    Observations seen{ranks()};
    auto ranks_of_cells = sequence(ranks());
    if (family_ == Family::kMesh) {
      Random(number_ == kRestless ? job_ : pattern_number()).shuffle(ranks_of_cells);
    }
    const int width = extents()[0];
    const double across = std::array{4e6, 2.5e5, 1e6, 1e7}[case_];
    for (int a = 0; a < ranks(); ++a) {
      for (int b = 0; b < ranks(); ++b) {
        const int x = std::abs(a % width - b % width);
        const int y = std::abs(a / width - b / width);
        if (family_ == Family::kTranspose ? (x == 0) == (y == 0) : x + y != 1) continue;
        seen.traffic.push_back({ranks_of_cells[a], ranks_of_cells[b],
                                (x == 0 ? across : 1e6) * (0.9 + 0.2 * random_.fraction()), 10});
      }
    }
    Profile profile = learn(seen);
    profile.hints = {command.numbers_dividing(ranks()), family_ == Family::kDimsCreate};
    return profile;
  }

 private:
  enum class Family { kGridInArguments, kDimsCreate, kGridInInput, kMesh, kTranspose };
  /// This program's traffic never repeats.
  static constexpr int kRestless = 19;

  [[nodiscard]] std::vector<int> extents() const {
    auto extents = closest_factors(ranks(), 2);
    if (family_ != Family::kDimsCreate && case_ == 2) extents = {ranks() / 2, 2};
    if (family_ != Family::kDimsCreate && case_ == 3) std::ranges::reverse(extents);
    return extents;
  }

  int number_;
  Random random_;
  Family family_;
  int style_;
  bool has_new_folders_;
  bool has_job_number_;
  std::vector<int> sizes_{16, 24, 32, 48, 64};
  int job_ = 0;
  int case_ = number_ % 4;
  int parameter_ = 0;
  int version_ = 0;
};

struct StreamCounts {
  int jobs = 0;
  /// Those that could gain and whose pattern had been seen before, and how many of them moved.
  int could_gain = 0;
  int placed = 0;
  /// By more than 3%, in off-node bytes or in cost.
  int lost = 0;
};

inline StreamCounts run_job_stream(const std::filesystem::path& home, int jobs, int program_count,
                                   std::uint64_t seed) {
  Random random(seed);
  Random lots(~seed);
  std::vector<SimulatedProgram> programs;
  for (const int number : sequence(program_count)) programs.emplace_back(number, random.next());
  Options options;
  options.ranks_per_node = 8;
  options.method.effort = 0.1;
  StreamCounts counts{jobs};
  std::map<int, bool> gains_by_pattern;
  for (int job = 1; job <= jobs; ++job) {
    SimulatedProgram& program = programs[random.below(program_count)];
    program.go_on(job);
    Command command;
    auto folder = program.prepare(home, command);
    const Machine machine = load_offline_machine(options, program.ranks());
    const Mapping launched = sequence(program.ranks());

    RunRecord record = record_of_this_process();
    record.sample.ranks = program.ranks();
    record.nodes = machine.node_count();
    StoreRun store(Store::for_job((home / "store").native()), command, folder, record, 0, true);
    auto [order, known, last] = store.recall();
    store.record().control_chance = order.control_chance;
    store.record().is_control = lots.fraction() < order.control_chance;
    if (store.record().is_control) known.clear();
    const Mapping mapping =
        known.empty() ? launched : compute_mapping(pattern_among(known), machine, options.method);
    const Profile profile = program.run(command);
    const Pattern truth = profile.pattern();
    const auto readings = compare(truth, machine, launched, mapping);
    const auto& [before, after] = readings[0];
    RunRecord& run = store.record();
    run.ending = RunRecord::Ending::kFinished;
    run.was_placed = mapping != launched;
    run.work = before.volume;
    // In the launcher's order, a job spends a third of its time on messages.
    run.seconds.run =
        (2 + after.cost.overlapped / before.cost.overlapped) * (9.5 + lots.fraction());
    if (is_loss(decide(readings, Standard::for_traffic(0)).reason)) {
      run.setback = Hold::Cause::kMoreTraffic;
    }
    store.keep(profile);

    counts.lost += static_cast<int>(after.off_node_volume > 1.03 * before.off_node_volume ||
                                    after.cost.overlapped > 1.03 * before.cost.overlapped);
    if (program.pattern_number() == 0) continue;
    const auto [gains, is_new] = gains_by_pattern.emplace(program.pattern_number(), false);
    if (is_new) gains->second = compute_mapping(truth, machine, options.method) != launched;
    if (is_new || !gains->second) continue;
    ++counts.could_gain;
    counts.placed += static_cast<int>(run.was_placed);
  }
  return counts;
}

}  // namespace georank::test
