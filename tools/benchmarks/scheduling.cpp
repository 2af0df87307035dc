// What scheduling and storage cost when a realization costs nothing; scaling.py runs it. It is the program with one
// study, whose realizations have the fourteen metrics of a section and a curve of 1,000 values:
//   [mpirun -n 2] kluft-bench-scheduling trivial 100000 [--sleep SECONDS] --json
// On several ranks, rank 0's own realizations sleep for 50 ms, so its CPU time is that of serving the others. It prints
// that time, from the pilot on, as a second JSON object.
#include <fmt/format.h>

#include <ctime>
#include <optional>
#include <thread>

#include "cli/program.hpp"
#include "core/random.hpp"

namespace {

using namespace kluft;

double sleep_seconds = 0;                   // of each realization
std::optional<std::clock_t> serving_since;  // on rank 0

store::Record trivial_record(std::uint64_t realization) {
  Random random(1, realization, "trivial");
  store::Record record;
  for (int metric = 0; metric < 50; ++metric) {
    record.set(fmt::format("sections/main/metric_{}", metric), random.uniform(), "1");
  }
  std::vector<double> curve(1000);
  for (double& value : curve) value = random.uniform();
  // As many as a section with one outlet has.
  for (const char* name : {"breakthrough", "cumulative", "outlets/right/breakthrough", "outlets/right/cumulative",
                           "outlets/right/concentration"}) {
    record.set(std::string("sections/main/") + name, curve, "1", {{"time", curve.size()}});
  }
  return record;
}

study::Study trivial_study(const cases::CaseFile& case_file, bool /*with_fields*/) {
  study::Study study{study::read_realizations(case_file.root())};
  study.pilot = [](Team& everyone) {
    if (everyone.rank() == 0) serving_since = std::clock();
    if (everyone.rank() == 0 && everyone.size() > 1) sleep_seconds = 0.05;
    return store::Record();
  };
  study.compute = [](std::uint64_t realization, Team&, const store::Record&) {
    std::this_thread::sleep_for(std::chrono::duration<double>(sleep_seconds));
    return trivial_record(realization);
  };
  return study;
}

cases::CaseFile make_case(const cli::Invocation& invocation) {
  sleep_seconds = invocation.number("--sleep", non_negative).value_or(0);
  return cases::CaseFile::parse("realizations = " + invocation.arguments.front(), "trivial.toml");
}

}  // namespace

int main(int argc, char** argv) {
  const cli::Command trivial{.name = "trivial",
                             .positional = {"COUNT", "of realizations"},
                             .options = {{"--sleep", "SECONDS", "that each realization takes"}},
                             .study = trivial_study,
                             .make_case = make_case};
  const int status = cli::run_program({argv + 1, argv + argc}, {trivial});
  if (serving_since) {
    fmt::print("{{\"cpu_seconds\": {}}}\n", static_cast<double>(std::clock() - *serving_since) / CLOCKS_PER_SEC);
  }
  return status;
}
