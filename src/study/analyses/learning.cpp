#include "study/analyses/learning.hpp"

#include <fmt/format.h>

#include "anneal/size_fit.hpp"
#include "core/rounding.hpp"

namespace kluft::study {
namespace {

using analysis::LengthFit;

double learning_snap(const std::vector<Map>& maps) {
  double snap = 0;
  for (const Map& map : maps) {
    const double by_chance = analysis::chance_snap(map.inside);
    snap = std::max({snap, map.snap, by_chance > 0 ? to_digits(by_chance, 1) : 0});
  }
  return snap;
}

void put_first(std::vector<LengthFit>& fits, const std::string& family) {
  const auto rank = [&](const LengthFit& fit) { return std::pair(fit.family != family, fit.aic()); };
  std::stable_sort(fits.begin(), fits.end(), [&](const LengthFit& a, const LengthFit& b) { return rank(a) < rank(b); });
}

const LengthFit& fit_of(const std::vector<LengthFit>& fits, std::string_view family) {
  return *std::find_if(fits.begin(), fits.end(), [&](const LengthFit& fit) { return fit.family == family; });
}

/// The P21 that a P32 of 1 leaves on a wall with this normal.
double trace_share(const Orientation& orientation, Vec3 normal) {
  constexpr int samples = 10'000;
  Random random(0, 0, "trace share");
  double sum = 0;
  for (int k = 0; k < samples; ++k) sum += norm(cross(orientation.sample(random), normal));
  return sum / samples;
}

/// Discs that stand square to the wall, with sizes fitted to the traces as in Assteerawatt et al.
cases::LearntBlock learn_block(const cases::LearntCase& site, double trend) {
  const Box2& face = site.region.bounds();
  const network::Section wall{
      "wall", Region(Box2{{0, face.min.y}, {face.size().x, face.max.y}}), {}, line_direction(trend, 0), {0, 0, 1}};
  // As deep as it is long, with the wall through its middle.
  const Vec3 normal = cross(wall.right, wall.up);
  Box3 box = network::bounds(wall);
  for (const double side : {-0.5, 0.5}) box.include(network::bounds(wall).centre() + side * face.size().x * normal);
  cases::LearntBlock block{box, wall, {}};

  for (std::size_t k = 0; k < site.learnt.sets.size(); ++k) {
    const analysis::LearntSet& traces = site.learnt.sets[k];
    const Vec2 along = analysis::trace_direction(traces.direction.azimuth);
    cases::LearntBlock::Set set{.pole = along.y * wall.right - along.x * wall.up};
    // A wall cuts large discs more often, which raises mu by sigma². Larger discs than this look alike in the block.
    const LengthFit& seen = fit_of(site.fits[k], "lognormal");
    set.sigma = seen.parameters[1].second;
    set.mu = seen.parameters[0].second - square(set.sigma);
    set.max = std::max(10 * norm(box.size()), std::exp(set.mu + set.sigma));

    network::FractureSet discs{.measure = network::Measure::extent,
                               .orientation = Orientation::fisher(set.pole, traces.direction.kappa),
                               .length = Distribution::lognormal(set.mu, set.sigma).truncated(0, set.max),
                               .shape = network::Shape::ellipse(16)};
    discs.intensity = set.p32 = traces.p21 / trace_share(discs.orientation, normal);
    std::vector<double> lengths;
    for (const auto& trace : traces.lengths.traces) lengths.push_back(trace.length);
    const analysis::DirectionStatistics target{.name = fmt::format("of set-{}", k + 1),
                                               .scanlines = {traces.direction.azimuth},
                                               .trace_length = analysis::quantiles(lengths, lengths.size())};
    network::NetworkSettings settings{.dimension = 3, .box = box, .sets = {discs}};
    const double factor = anneal::fit_sizes(settings, {{wall, {target}}}).front().factor;
    set.mu += std::log(factor);
    set.max *= factor;
    block.sets.push_back(set);
  }
  return block;
}

formats::Json to_json(const std::vector<LengthFit>& fits) {
  formats::Json json = formats::Json::object();
  for (const LengthFit& fit : fits) {
    formats::Json& own = json[fit.family];
    for (const auto& [name, value] : fit.parameters) own[name] = value;
    if (!fit.edges.empty()) own["edges"] = fit.edges;
    if (!fit.edges.empty()) own["shares"] = fit.shares;
    own["mean"] = fit.law.mean();
    own["log_likelihood"] = fit.log_likelihood;
    own["aic"] = fit.aic();
  }
  return json;
}

void report_sets(const cases::LearntCase& site, Summary& summary) {
  std::vector<std::vector<std::string>> rows;
  summary.json["learnt"]["snap"] = site.learnt.snap;
  summary.json["learnt"]["sets"] = formats::Json::array();
  for (std::size_t k = 0; k < site.learnt.sets.size(); ++k) {
    const analysis::LearntSet& set = site.learnt.sets[k];
    const std::string name = fmt::format("set-{}", k + 1);
    formats::Json json = formats::Json::object();
    json["name"] = name;
    std::size_t row = 0;
    const auto show = [&](const std::string& label, const std::string& text) {
      if (k == 0) rows.push_back({label});
      rows[row++].push_back(text);
    };
    const auto put = [&](const std::string& key, double value, const char* units) {
      json[key] = value;
      summary.record.set(fmt::format("learnt/{}/{}", name, key), value, units);
      show(key, format_number(value));
    };
    const auto& traces = set.lengths.traces;
    const auto censored =
        std::count_if(traces.begin(), traces.end(), [](const auto& t) { return t.censored_ends > 0; });
    show("learnt", name);
    put("traces", static_cast<double>(traces.size()), "1");
    put("censored", static_cast<double>(censored), "1");
    put("azimuth", set.direction.azimuth, "degree");
    put("kappa", set.direction.kappa, "1");
    put("p21", set.p21, "1/m");
    if (site.block) put("p32", site.block->sets[k].p32, "1/m");
    put("mean_length", site.fits[k].front().law.mean(), "m");
    put("spacing", set.spacing, "m");
    for (const char* family : {"empirical", "lognormal", "power_law", "exponential"}) {
      show(fmt::format("AIC {}", family), format_number(fit_of(site.fits[k], family).aic()));
    }
    for (std::size_t host = 0; host < set.ends_on.size(); ++host) {
      show(fmt::format("ends on set-{}", host + 1), format_number(set.ends_on[host]));
      json["ends_on"][fmt::format("set-{}", host + 1)] = set.ends_on[host];
    }
    json["lengths"] = to_json(site.fits[k]);
    summary.json["learnt"]["sets"].push_back(json);
  }
  summary.table += "\n" + format_table(rows);
  summary.table += fmt::format("Ends within {:g} m of a trace were taken to abut it.\n", site.learnt.snap);
}

}  // namespace

cases::LearntCase learn_case(const std::vector<Map>& maps, const LearningOptions& options, Summary& summary) {
  const double snap =
      std::max(options.snap.value_or(learning_snap(maps)), 1e-9 * norm(maps.front().region.bounds().size()));
  std::vector<analysis::MappedArea> areas;
  for (const Map& map : maps) {
    areas.push_back(analysis::mapped_area(map.network.traces, map.region, snap));
    if (areas.back().traces.size() == map.inside.size()) continue;
    summary.record.warnings.push_back(
        fmt::format("{}: its {} traces were learnt as {}; those that go on from each other count as one, and those "
                    "under {:g} m not at all",
                    map.file, map.inside.size(), areas.back().traces.size(), snap));
  }
  const analysis::LearntSets learnt = analysis::learn_sets(areas, snap, options.sets);
  if (options.sets && *options.sets > std::ssize(learnt.sets)) {
    summary.record.warnings.push_back(fmt::format("the traces fall into only {} sets", learnt.sets.size()));
  }
  const analysis::PatternTargets pattern = analysis::learn_pattern(areas, learnt);
  cases::LearntCase site{maps.front().region, learnt, {}, pattern, {}};
  if (site.region.parts() > 1) {
    site.region = Region(site.region.bounds());
    summary.record.warnings.emplace_back(
        "the mapped area has several parts, so the case's domain is the rectangle around them");
  }
  for (const analysis::LearntSet& set : learnt.sets) {
    put_first(site.fits.emplace_back(analysis::fit_lengths(set.lengths)), options.lengths);
  }
  if (options.wall_trend) site.block = learn_block(site, *options.wall_trend);
  report_sets(site, summary);
  return site;
}

}  // namespace kluft::study
