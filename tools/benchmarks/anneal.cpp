// The speed of geostatistical moves and of whole annealings, and tempering against plain annealing at equal moves.
//   kluft-bench-anneal moves|areas|tempering CASE [KEY=VALUE ...]
#include <fmt/format.h>

#include <ctime>

#include "anneal/engine.hpp"
#include "case/geostatistical.hpp"
#include "case/network.hpp"
#include "case/sections.hpp"
#include "kluft/core/errors.hpp"

namespace {

using namespace kluft;
using namespace kluft::anneal;

struct Setup {
  network::NetworkSettings network;
  cases::GeostatisticalCase wanted;
  Schedule schedule;
};

Setup read_setup(const char* path, const std::vector<std::string>& overrides) {
  const cases::CaseFile file = cases::CaseFile::load(path, overrides);
  cases::Notes notes;
  network::NetworkSettings network = cases::read_network(file.root(), notes);
  const auto sections = cases::read_sections(file.root(), network.dimension, network.box);
  const cases::GeostatisticalCase wanted = cases::read_geostatistical(file.root(), network, sections);
  const Schedule schedule = cases::read_geostatistical_schedule(file.root(), {network, wanted.settings});
  return {network, wanted, schedule};
}

/// Moves whose objective was evaluated, per CPU second, through a cooling. The time of all others is included.
double move_rate(const char* label, const Setup& setup) {
  const GeostatisticalProblem problem(setup.network, setup.wanted.settings);
  GeostatisticalModel model(problem, 1, 0);
  const std::size_t on_walls = model.fractures().size();
  Random random(1, 0, "benchmark");
  double temperature = starting_temperature(model, 0.8, random);
  double evaluated = 0;
  const std::clock_t start = std::clock();
  for (int step = 0; step < 80; ++step, temperature *= 0.9) {
    for (int move = 0; move < 15'000; ++move) {
      const Proposal proposal = model.propose(random);
      if (!proposal.change) continue;
      evaluated += 1;
      const double limit = temperature * random.exponential();
      const bool accepted = *proposal.change < limit && (!proposal.is_bound || model.exact_change() < limit);
      accepted ? model.accept() : model.reject();
    }
  }
  const double rate = evaluated * CLOCKS_PER_SEC / static_cast<double>(std::clock() - start);
  const network::Network network = model.network();
  fmt::print("{:<22} {:>8} fractures, {:>6} on walls: {:>8.0f} wall-touching moves/s\n", label,
             network.fractures.size() + network.traces.size(), on_walls, rate);
  return rate;
}

void compare_sizes(const Setup& setup) {
  Setup denser = setup;
  for (network::FractureSet& set : denser.network.sets) set.intensity *= 10;

  Setup taller = setup;
  Box3& box = taller.network.box;
  (setup.network.dimension == 3 ? box.max.z : box.max.y) *= 10;
  for (Wall& wall : taller.wanted.settings.walls) {
    Box2 bounds = wall.section.region.bounds();
    bounds.max.y *= 10;
    wall.section.region = Region(bounds);
    for (auto& target : wall.targets) {
      for (Vec2& point : target.profile) point.x *= 10;
    }
  }
  const double base = move_rate("as given", setup);
  const double dense = move_rate("ten times as dense", denser);
  const double tall = move_rate("ten times as tall", taller);
  fmt::print("relative to the first: {:.2f} and {:.2f}\n", dense / base, tall / base);
}

/// The CPU time of a whole annealing, as the case has it and on ten times the area.
void compare_areas(const Setup& setup) {
  if (setup.network.dimension != 2) throw InputError("this takes a 2D case from kluft analyze --case");
  double first = 0;
  for (const Vec2 factor : {Vec2{1, 1}, Vec2{5, 2}}) {
    Setup wider = setup;
    Box3& box = wider.network.box;
    box.max = box.min + Vec3{factor.x * box.size().x, factor.y * box.size().y, 0};
    wider.wanted.settings.walls.front().section.region = Region(box.plan());
    const std::clock_t start = std::clock();
    const GeostatisticalProblem problem(wider.network, wider.wanted.settings);
    GeostatisticalModel model(problem, 1, 0);
    Team alone;
    const History history = kluft::anneal::anneal(model, pattern_schedule(problem), 1, 0, alone);
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    if (first == 0) first = seconds;
    fmt::print("{:>6} traces, {:.0f} moves, objective from {:.3g} to {:.3g}: {:.2f} s, {:.1f} times the first\n",
               model.fractures().size(), history.moves(), history.initial_objective, history.final_objective, seconds,
               seconds / first);
  }
}

void compare_methods(const Setup& setup) {
  constexpr int seeds = 20;
  const GeostatisticalProblem problem(setup.network, setup.wanted.settings);
  struct Method {
    const char* label;
    int replicas;
    bool exchange;
  };
  std::vector<double> single;
  for (const auto [label, replicas, exchange] :
       {Method{"one chain", 1, false}, {"best of 4 chains", 4, false}, {"tempering, 4 rungs", 4, true}}) {
    Schedule schedule = setup.schedule;
    schedule.patience = 0;
    schedule.replicas = replicas;
    schedule.exchange = exchange;
    const auto share = static_cast<std::int64_t>(schedule.sweeps * problem.prior.expected_count() / 40) + 1;
    schedule.moves_per_step = 40 * share / replicas;

    Vec2 sums;
    int wins = 0;
    double moves = 0;
    for (int seed = 0; seed < seeds; ++seed) {
      GeostatisticalModel model(problem, seed, 0);
      Team alone;
      const History history = kluft::anneal::anneal(model, schedule, seed, 0, alone);
      if (replicas == 1) single.push_back(history.final_objective);
      sums += Vec2{history.final_objective, square(history.final_objective)};
      wins += history.final_objective < single[seed] ? 1 : 0;
      moves = history.moves();
    }
    const double mean = sums.x / seeds;
    fmt::print("{:<20} {:.0f} moves: final objective {:.4f} ± {:.4f} (standard error), below one chain on {} of {}\n",
               label, moves, mean, std::sqrt((sums.y / seeds - square(mean)) / (seeds - 1)), wins, seeds);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string mode = argc > 2 ? argv[1] : "";
  if (mode != "moves" && mode != "areas" && mode != "tempering") {
    std::fputs("usage: kluft-bench-anneal moves|areas|tempering CASE [KEY=VALUE ...]\n", stderr);
    return 2;
  }
  const Setup setup = read_setup(argv[2], {argv + 3, argv + argc});
  if (mode == "moves") compare_sizes(setup);
  if (mode == "areas") compare_areas(setup);
  if (mode == "tempering") compare_methods(setup);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
