#include "case/elastic.hpp"

#include <fmt/format.h>

#include "anneal/engine.hpp"
#include "case/located.hpp"
#include "case/network.hpp"
#include "case/schedule.hpp"
#include "case/sections.hpp"
#include "study/sources/sources.hpp"

namespace kluft::study {
namespace {

std::vector<Dimension> grid_shape(const anneal::LayeredField& field) {
  return {{"depth", field.layers.size()}, {"x", static_cast<std::size_t>(field.columns)}};
}

Record describe_targets(const anneal::ElasticProblem& problem) {
  const anneal::LayeredField& field = problem.settings.field;
  const std::vector<Dimension> shape = grid_shape(field);
  Record record;
  const auto set = [&](const std::string& name, const char* units, const std::vector<Dimension>& dimensions,
                       const std::function<double(std::size_t)>& value) {
    std::vector<double> values(dimensions.size() == 2 ? problem.grid.cells().size() : dimensions[0].size);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = value(i);
    record.set("cells/" + name, values, units, dimensions);
  };
  const auto& cells = problem.grid.cells();
  set("x", "m", {shape[1]}, [&](std::size_t i) { return cells[i].box.centre().x; });
  set("depth", "m", {shape[0]}, [&](std::size_t i) { return -cells[i * field.columns].box.centre().y; });
  set("thickness", "m", {shape[0]}, [&](std::size_t i) { return field.layers[i].thickness; });
  set("a", "1", {shape[0]}, [&](std::size_t i) { return field.layers[i].a; });
  set("eta", "1", {shape[0]}, [&](std::size_t i) { return field.layers[i].eta; });
  set("target_density", "1/m", shape, [&](std::size_t i) { return cells[i].density; });

  for (const std::size_t i : overfull_cells(problem)) {
    record.warnings.push_back(fmt::format("the wells' own fractures exceed the density of layer {}, column {}",
                                          i / field.columns + 1, i % field.columns + 1));
  }
  return record;
}

Record describe_outcome(const anneal::ElasticOutcome& outcome, const std::vector<Dimension>& shape) {
  Record record;
  record.set("cells/density", outcome.density, "1/m", shape);
  record.set("cells/fractures", outcome.fractures, "1", shape);
  record.set("density_error", outcome.density_error, "1");
  record.set("mean_length", outcome.mean_length, "m");
  record.set("flat_set_angle", outcome.flat_set_angle, "degree");
  record.set("steep_set_angle", outcome.steep_set_angle, "degree");
  record.set("flat_set_share", outcome.flat_set_share, "1");
  record.set("parallel_order", outcome.parallel_order, "1");
  record.set("orthogonal_order", outcome.orthogonal_order, "1");
  return record;
}

anneal::ElasticProblem read_problem(const cases::CaseTable& root, Record& common) {
  if (root.has("network")) root.fail("network", "[elastic] makes the whole network, so this table would be ignored");
  cases::Notes notes;
  anneal::ElasticSettings settings = cases::read_elastic(root.table("elastic"), notes);
  common.merge("", to_record(notes));
  return cases::located(root, "elastic", [&] { return anneal::ElasticProblem(std::move(settings)); });
}

class ElasticSource : public NetworkSource {
 public:
  explicit ElasticSource(const cases::CaseTable& root)
      : seed_(cases::read_seed(root)),
        problem_(read_problem(root, common_)),
        schedule_(cases::read_schedule(root.table("elastic"), anneal::elastic_schedule)),
        sections_(cases::read_sections(root, 2, box_of_field())) {
    common_.merge("annealing/", describe_targets(problem_));
  }

  network::Network realize(std::uint64_t realization, Team& team, Record& record) const override {
    anneal::ElasticModel model(problem_, starting_cracks(problem_, seed_, realization));
    add_history(anneal::anneal(model, schedule_, seed_, realization, team), record, "m2");
    record.merge("annealing/",
                 describe_outcome(measure(problem_, model.cracks()), grid_shape(problem_.settings.field)));
    return to_network(problem_, model.cracks());
  }
  network::Network pilot_network(std::uint64_t realization) const override {
    return to_network(problem_, starting_cracks(problem_, seed_, realization));
  }
  Box3 box() const override { return box_of_field(); }
  int dimension() const override { return 2; }
  std::vector<network::Section> sections() const override { return sections_; }
  int team_size() const override { return schedule_.replicas; }
  Record common() const override { return common_; }

 private:
  Box3 box_of_field() const {
    const auto [min, max] = problem_.grid.box();
    return {{min.x, min.y, 0}, {max.x, max.y, 0}};
  }

  Record common_;
  std::uint64_t seed_;
  anneal::ElasticProblem problem_;
  anneal::Schedule schedule_;
  std::vector<network::Section> sections_;
};

}  // namespace

std::unique_ptr<NetworkSource> read_elastic_source(const cases::CaseTable& root) {
  return std::make_unique<ElasticSource>(root);
}

}  // namespace kluft::study
