// What scheduling and storage cost when a realization costs nothing; scaling.py runs it. It is the program with one
// study, whose realizations have the fourteen metrics of a section and a curve of 1,000 values:
//   [mpirun -n 2] kluft-bench-scheduling trivial 100000 --json
// On several ranks, rank 0's own realizations take 50 ms, so the others are served by a rank that is busy.
#include <fmt/format.h>

#include <thread>

#include "cli/program.hpp"
#include "core/random.hpp"
#include "core/stopwatch.hpp"

namespace {

using namespace kluft;

store::Record trivial_record(std::uint64_t realization) {
  Random random(1, realization, "trivial");
  store::Record record;
  for (int metric = 0; metric < 14; ++metric) {
    record.set(fmt::format("sections/main/metric_{}", metric), random.uniform(), "1");
  }
  std::vector<double> curve(1000);
  for (double& value : curve) value = random.uniform();
  record.set("sections/main/breakthrough", curve, "1/s", {{"time", curve.size()}});
  return record;
}

study::Study trivial_study(const cases::CaseFile& case_file, bool /*with_fields*/) {
  static bool slow = false;
  static Stopwatch farming;
  static double farming_seconds = 0;
  study::Study study{study::read_realizations(case_file.root())};
  study.pilot = [](Team& everyone) {
    slow = everyone.size() > 1 && everyone.rank() == 0;
    farming = {};
    return store::Record();
  };
  study.compute = [](std::uint64_t realization, Team&, const store::Record&) {
    if (slow) std::this_thread::sleep_for(std::chrono::milliseconds(50));
    farming_seconds = farming.seconds();
    return trivial_record(realization);
  };
  study.conclude = [](const study::Results&, study::Summary& summary) {
    summary.json["farming_seconds"] = farming_seconds;
  };
  return study;
}

cases::CaseFile make_case(const cli::Invocation& invocation) {
  return cases::CaseFile::parse("realizations = " + invocation.arguments.front(), "trivial.toml");
}

}  // namespace

int main(int argc, char** argv) {
  return cli::run_program({argv + 1, argv + argc}, {{.name = "trivial",
                                                     .positional = {"COUNT", "of realizations"},
                                                     .study = trivial_study,
                                                     .make_case = make_case}});
}
