// `kluft-toy toy CASE` runs a cheap study through the real scheduler and store. Environment variables stand for what
// befalls a job from outside its case: TOY_SLEEP (s for each realization), TOY_TEAM, TOY_STEPS (checkpointed steps),
// and TOY_FAIL, TOY_HANG, TOY_CRASH, TOY_DEFECT, TOY_REFUSE and TOY_GREEDY, which each name a realization.
// TOY_REFUSE_CASE names a rank. The pilot takes TOY_PILOT_SLEEP seconds, and chooses the time step TOY_PILOT_STEP.
// With TOY_STARVED, no realization gets its memory.
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "cli/program.hpp"
#include "core/random.hpp"
#include "kluft/core/errors.hpp"

namespace {

using namespace kluft;

double setting(const char* name, double fallback) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::atof(text) : fallback;
}

void pause_for(double seconds) { std::this_thread::sleep_for(std::chrono::duration<double>(seconds)); }

/// Only the team's last member misbehaves, so the others have to learn of it.
void misbehave(std::uint64_t realization, const Team& team) {
  const auto is_named = [&](const char* name) { return setting(name, -1) == static_cast<double>(realization); };
  if (team.rank() != team.size() - 1) return;
  if (setting("TOY_STARVED", 0) != 0) throw std::bad_alloc();
  if (is_named("TOY_FAIL")) throw NumericalError("a bad sample");
  if (is_named("TOY_REFUSE")) throw InputError("a late refusal");
  if (is_named("TOY_DEFECT")) throw std::out_of_range("a slip");
  if (is_named("TOY_CRASH")) std::abort();
  if (is_named("TOY_GREEDY")) {  // and is killed for it
    const std::vector<char> memory(100'000'000, 1);
    pause_for(0.3 * memory.back());
    std::raise(SIGKILL);
  }
  if (is_named("TOY_HANG")) pause_for(setting("TOY_HANG_SECONDS", 100));
}

/// A random walk that can be interrupted.
double walk(Random random, Team& team, store::Record& record) {
  struct State {
    Random random;
    int step = 0;
    double position = 0;
  } state{random};
  if (const auto saved = team.restore()) ByteReader(*saved).get(state);
  record.set("timings/first_step", state.step, "1");
  for (; state.step < setting("TOY_STEPS", 1); ++state.step) {
    team.checkpoint([&] {
      ByteWriter out;
      out.put(state);
      return out.bytes();
    });
    pause_for(setting("TOY_SLEEP", 0));
    state.position += state.random.normal();
  }
  return state.position;
}

store::Record compute(std::uint64_t seed, std::uint64_t realization, Team& team, const store::Record& common) {
  misbehave(realization, team);
  store::Record record;
  Random random(seed, realization, "toy");
  const double discharge = 10 + walk(Random(seed, realization, "walk"), team, record);
  record.set("sections/main/discharge", discharge, "m2/s");
  record.set("sections/main/t95", realization % 4 == 1 ? not_a_number : random.uniform(), "s");
  if (realization % 3 == 2) record.set("sections/main/rare", random.uniform(), "m");
  std::vector<double> curve = common.arrays.at("sections/main/time").values;
  for (double& value : curve) value = std::exp(-value * random.uniform());
  record.set("sections/main/breakthrough", curve, "1/s", {{"time", curve.size()}});
  record.set("sections/main/probes/line/pressure", {discharge, 0}, "Pa", {{"point", 2}});
  if (realization != 1) {
    record.set_rows("sections/main/traces", std::vector<double>(4 * (realization % 3), discharge), "m", 4);
  }
  record.set("annealing/final_objective", random.uniform(), "1");
  record.set("timings/team_size", static_cast<double>(team.all_gather({}).size()), "1");
  record.texts["sections/main/note"] = "née " + std::to_string(realization);
  if (realization % 2 == 0) record.warnings.emplace_back("an even one");
  return record;
}

study::Study toy_study(const cases::CaseFile& case_file, bool with_fields) {
  if (setting("TOY_REFUSE_CASE", -1) == setting("OMPI_COMM_WORLD_RANK", 0)) throw InputError("one rank's refusal");
  const auto seed = static_cast<std::uint64_t>(case_file.root().integer_or("seed", 1));
  study::Study study{study::read_realizations(case_file.root()), static_cast<int>(setting("TOY_TEAM", 1))};
  study.pilot = [](Team&) {
    pause_for(setting("TOY_PILOT_SLEEP", 0));
    std::vector<double> time(50);
    for (std::size_t step = 0; step < time.size(); ++step)
      time[step] = setting("TOY_PILOT_STEP", 0.1) * static_cast<double>(step);
    store::Record record;
    record.set("sections/main/time", time, "s", {{"time", time.size()}});
    return record;
  };
  study.compute = [=](std::uint64_t realization, Team& team, const store::Record& common) {
    store::Record record = compute(seed, realization, team, common);
    if (with_fields) record.set("sections/main/fields/pressure", {1, 2, 3}, "Pa", {{"vertex", 3}});
    return record;
  };
  study.conclude = [](const study::Results& results, study::Summary& summary) {
    double paths = 0;
    results.for_each(
        [&](std::uint64_t, const store::Record& record) { paths += static_cast<double>(record.arrays.size()); });
    summary.record.set("sections/main/paths", paths, "1");
    summary.json["paths"] = paths;
  };
  return study;
}

}  // namespace

int main(int argc, char** argv) {
  return cli::run_program({argv + 1, argv + argc}, {{.name = "toy", .study = toy_study}});
}
