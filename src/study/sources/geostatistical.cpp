#include "case/geostatistical.hpp"

#include <fmt/format.h>

#include "anneal/engine.hpp"
#include "anneal/size_fit.hpp"
#include "case/located.hpp"
#include "case/network.hpp"
#include "network/centres.hpp"
#include "study/sources/sources.hpp"

namespace kluft::study {
namespace {

void store_statistics(const network::Network& network, const std::vector<anneal::Wall>& walls, const char* stage,
                      Record& record) {
  for (const anneal::Wall& wall : walls) {
    if (wall.targets.empty()) continue;
    std::vector<analysis::Scanlines> scanlines;
    for (const auto& target : wall.targets) scanlines.push_back(target.scanlines);
    const auto samples = analysis::measure(network::cut(network, wall.section), wall.section.region, scanlines);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      record.merge(fmt::format("annealing/walls/{}/{}/{}/", wall.section.name, wall.targets[i].name, stage),
                   to_record(samples[i].statistics));
    }
  }
}

/// What each wall aimed at and reached, as totals. In unmapped rock the aim differs between realizations.
void store_patterns(const anneal::GeostatisticalModel& model, const anneal::GeostatisticalProblem& problem,
                    Record& record) {
  using analysis::Pattern;
  constexpr std::array<const char*, Pattern::term_count> units{"1", "1", "1", "m", "m", "m", "m", "m2", "m", "1"};
  const auto& patterns = model.patterns();
  if (!patterns) return;
  for (int wall = 0; wall < std::ssize(problem.pattern_walls); ++wall) {
    for (int term = 0; term < Pattern::term_count; ++term) {
      if (problem.pattern_walls[wall].weights[term] == 0) continue;
      const std::string group = "annealing/patterns/" + problem.pattern_walls[wall].section.name;
      const std::string name(Pattern::names[term]);
      const std::vector<Dimension> dimensions{{name + "_class", patterns->target(wall)[term].size()}};
      record.set(fmt::format("{}/target/{}", group, name), patterns->target(wall)[term], units[term], dimensions);
      record.set(fmt::format("{}/achieved/{}", group, name), patterns->totals(wall)[term], units[term], dimensions);
    }
  }
}

class GeostatisticalSource : public NetworkSource {
 public:
  explicit GeostatisticalSource(const cases::CaseTable& root) : seed_(cases::read_seed(root)) {
    const std::unique_ptr<NetworkSource> unannealed = read_statistical_source(root);
    common_ = unannealed->common();
    sections_ = unannealed->sections();
    cases::Notes noted_already;
    set_up(root, cases::read_network(root, noted_already));
  }

  GeostatisticalSource(const GeostatisticalSource& base, const cases::CaseTable& root)
      : seed_(base.seed_), sections_(base.sections_) {
    network::NetworkSettings network = base.problem_->generator.settings();
    cases::read_sets(root, network);
    set_up(root, std::move(network));
  }

  network::Network realize(std::uint64_t realization, Team& team, Record& record) const override {
    anneal::GeostatisticalModel model(*problem_, seed_, realization);
    const std::vector<anneal::Wall>& walls = problem_->settings.walls;
    if (anneals()) {
      if (team.rank() == 0) store_statistics(model.network(), walls, "initial", record);
      add_history(anneal::anneal(model, schedule_, seed_, realization, team), record);
    }
    network::Network network = model.network();
    if (team.rank() == 0) store_statistics(network, walls, "achieved", record);
    if (team.rank() == 0) store_patterns(model, *problem_, record);
    return network;
  }

  network::Network pilot_network(std::uint64_t realization) const override {
    return problem_->generator.generate(seed_, realization);
  }
  Box3 box() const override { return problem_->generator.settings().box; }
  int dimension() const override { return problem_->generator.settings().dimension; }
  std::vector<network::Section> sections() const override { return sections_; }
  int team_size() const override { return schedule_.replicas; }
  Record common() const override { return common_; }
  std::unique_ptr<NetworkSource> with_sets(const cases::CaseTable& root) const override {
    return std::make_unique<GeostatisticalSource>(*this, root);
  }

 private:
  void set_up(const cases::CaseTable& root, network::NetworkSettings network) {
    if (network.sets.empty())
      root.fail("anneal", "annealing moves the fractures of [[network.sets]], and there is none");
    cases::GeostatisticalCase wanted = cases::read_geostatistical(root, network, sections_);

    cases::located(root, "anneal", [&] {
      if (wanted.fit_sizes) note_fits(anneal::fit_sizes(network, wanted.settings.walls));
      problem_ = std::make_unique<anneal::GeostatisticalProblem>(std::move(network), std::move(wanted.settings));
    });
    if (anneals() && problem_->prior.expected_count() == 0)
      root.fail("anneal", "no fracture of the sets reaches a wall");
    if (anneals()) schedule_ = cases::read_geostatistical_schedule(root, *problem_);
    note_targets();
  }

  bool anneals() const { return !problem_->settings.moves.empty(); }

  void note_fits(const std::vector<anneal::SizeFit>& fits) {
    for (const anneal::SizeFit& fit : fits) {
      const std::string group = "annealing/size_fit/" + fit.direction;
      common_.set(group + "/factor", fit.factor, "1");
      common_.set(group + "/trace_length", fit.trace_length, "m", {{"length_quantile", fit.trace_length.size()}});
    }
  }

  void note_targets() {
    for (const anneal::Wall& wall : problem_->settings.walls) {
      for (const auto& target : wall.targets) {
        common_.merge(fmt::format("annealing/walls/{}/{}/target/", wall.section.name, target.name), to_record(target));
      }
    }
    for (const anneal::PatternWall& wall : problem_->pattern_walls) {
      if (!wall.keeps_own_lengths && !wall.is_too_small) continue;
      common_.warnings.push_back(fmt::format(
          "section \"{}\" is not of the map's size, so its traces keep the lengths that the sets give them{}",
          wall.section.name, wall.is_too_small ? ", and clusters, backbone and paths are not matched" : ""));
    }
    for (const network::FractureSet& set : problem_->generator.settings().sets) {
      if (!anneals() || !set.centres || set.centres->ceiling() > 1) continue;
      common_.warnings.push_back(fmt::format(
          "set \"{}\" keeps its clusters away from the walls; on them the targets take their place", set.name));
    }
  }

  std::uint64_t seed_;
  Record common_;
  std::vector<network::Section> sections_;
  anneal::Schedule schedule_;
  std::unique_ptr<const anneal::GeostatisticalProblem> problem_;
};

}  // namespace

std::unique_ptr<NetworkSource> read_geostatistical_source(const cases::CaseTable& root) {
  return std::make_unique<GeostatisticalSource>(root);
}

}  // namespace kluft::study
