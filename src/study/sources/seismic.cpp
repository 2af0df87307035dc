#include "case/seismic.hpp"

#include <fmt/format.h>

#include "anneal/seismic/score.hpp"
#include "case/network.hpp"
#include "case/sections.hpp"
#include "study/sources/sources.hpp"

namespace kluft::study {
namespace {

using namespace anneal::seismic;

template <class Numbers>
std::vector<double> as_doubles(const Numbers& numbers) {
  return {numbers.begin(), numbers.end()};
}

std::vector<double> coordinates(std::span<const Vec3> points) {
  std::vector<double> values;
  for (const Vec3 p : points) values.insert(values.end(), {p.x, p.y, p.z});
  return values;
}

Record describe_ellipses(std::span<const Ellipse> ellipses, std::span<const int> fracture_of) {
  Record record;
  std::vector<Vec3> centres(ellipses.size());
  std::transform(ellipses.begin(), ellipses.end(), centres.begin(), [](const Ellipse& e) { return e.centre; });
  record.set_rows("centre", coordinates(centres), "m", 3);
  const auto set = [&](const char* name, double Shape::*parameter, const char* units) {
    std::vector<double> values(ellipses.size());
    std::transform(ellipses.begin(), ellipses.end(), values.begin(),
                   [&](const Ellipse& e) { return e.shape().*parameter; });
    record.set_rows(name, std::move(values), units);
  };
  set("dip_direction", &Shape::dip_direction, "degree");
  set("dip", &Shape::dip, "degree");
  set("rotation", &Shape::rotation, "degree");
  set("major", &Shape::major, "m");
  set("minor", &Shape::minor, "m");
  std::vector<double> counts(ellipses.size());
  for (const int fracture : fracture_of) {
    if (fracture >= 0) ++counts[fracture];
  }
  record.set_rows("events", std::move(counts), "1");
  return record;
}

Record describe_score(const Interpretation& model, const std::vector<Role>& roles) {
  const Score found = score(model, roles);
  Record record;
  record.set("fractures", static_cast<double>(model.fractures.size()), "1");
  record.set("area", found.area, "m^2");
  const auto set = [&](const std::string& prefix, const Score::Part& part) {
    record.set(prefix + "associated_fraction", part.associated_fraction, "1");
    record.set(prefix + "distance_median", part.distance_median, "m");
    record.set(prefix + "distance_p95", part.distance_p95, "m");
  };
  set("", found.seen);
  if (found.held_out) set("held_out_", *found.held_out);
  return record;
}

Record describe_fit(const Fit& fit, const Interpretation& model) {
  const std::vector<Role>& roles = fit.roles();
  const auto set_aside = std::count(roles.begin(), roles.end(), Role::set_aside);
  Record record = describe_score(model, roles);
  record.set("events", static_cast<double>(roles.size()), "1");
  record.set("set_aside", static_cast<double>(set_aside), "1");
  record.set("held_out", static_cast<double>(std::count(roles.begin(), roles.end(), Role::held_out)), "1");
  record.set("noise", fit.noise(), "m");
  record.set("reach", fit.model().state().objective().reach, "m");
  record.set("bandwidth", fit.model().state().objective().bandwidth, "m");
  record.set("delta", fit.model().state().objective().delta, "m^2");
  record.merge("ellipses/", describe_ellipses(model.fractures, model.fracture_of));
  record.set_rows("association/fracture", as_doubles(model.fracture_of), "1");
  record.set_rows("association/distance", model.distance, "m");
  std::vector<double> codes(roles.size());
  std::transform(roles.begin(), roles.end(), codes.begin(), [](Role role) { return static_cast<double>(role); });
  record.set_rows("association/role", std::move(codes), "1");
  if (set_aside > 0) record.warnings.push_back(fmt::format("events set aside as gross outliers: {}", set_aside));
  return record;
}

Record describe_truth(const SyntheticCloud& truth, const Interpretation& model) {
  const Recovery recovery = measure_recovery(truth, model.fractures, model.fracture_of);
  Record record;
  record.set("recoverable", recovery.recoverable, "1");
  record.set("recovered", recovery.recovered, "1");
  record.merge("truth/ellipses/", describe_ellipses(truth.fractures, truth.fracture_of));
  record.set_rows("truth/position", coordinates(truth.events), "m", 3);
  record.set_rows("truth/fracture", as_doubles(truth.fracture_of), "1");
  return record;
}

class SeismicSource : public NetworkSource {
 public:
  explicit SeismicSource(const cases::CaseTable& root)
      : seed_(cases::read_seed(root)),
        case_(cases::read_seismic(root)),
        sections_(cases::read_sections(root, 3, case_.box)) {}

  network::Network realize(std::uint64_t realization, Team& team, Record& record) const override {
    const SyntheticCloud cloud = cloud_of(realization);
    Fit fit(cloud.events, case_.fit, seed_, realization);
    record.merge("seismic/start/", describe_score(fit.interpretation(), fit.roles()));
    add_history(fit.anneal(team), record, "m^2");
    const Interpretation model = fit.interpretation();
    record.merge("seismic/", describe_fit(fit, model));
    if (case_.synthetic) record.merge("seismic/", describe_truth(cloud, model));
    return network_of(model.fractures);
  }
  network::Network pilot_network(std::uint64_t realization) const override {
    return network_of(Fit(cloud_of(realization).events, case_.fit, seed_, realization).model().state().ellipses());
  }
  Box3 box() const override { return case_.box; }
  int dimension() const override { return 3; }
  std::vector<network::Section> sections() const override { return sections_; }
  int team_size() const override { return case_.fit.schedule.replicas; }
  Record common() const override {
    Record record{.warnings = case_.catalog.notes};
    if (case_.synthetic) return record;
    const Dimension event{"event", case_.catalog.events.size()};
    record.set("seismic/catalog/position", coordinates(case_.catalog.events), "m", {event, {"axis", 3}});
    record.set("seismic/catalog/line", as_doubles(case_.catalog.lines), "1", {event});
    return record;
  }

 private:
  /// Of a catalogue, only the events are known.
  SyntheticCloud cloud_of(std::uint64_t realization) const {
    Random random(seed_, realization, "synthetic events");
    return case_.synthetic ? make_synthetic(*case_.synthetic, random) : SyntheticCloud{.events = case_.catalog.events};
  }

  network::Network network_of(std::span<const Ellipse> ellipses) const {
    network::Network network{.dimension = 3};
    for (const Ellipse& ellipse : ellipses)
      network.fractures.push_back({ellipse.polygon(case_.sides), std::ssize(network.fractures)});
    return network;
  }

  std::uint64_t seed_;
  cases::SeismicCase case_;
  std::vector<network::Section> sections_;
};

}  // namespace

std::unique_ptr<NetworkSource> read_seismic_source(const cases::CaseTable& root) {
  return std::make_unique<SeismicSource>(root);
}

}  // namespace kluft::study
