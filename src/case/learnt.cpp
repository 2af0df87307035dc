#include "case/learnt.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "case/pattern.hpp"
#include "formats/json.hpp"

namespace kluft::cases {
namespace {

std::string format_law(const analysis::LengthFit& fit) {
  std::string text = fmt::format("length = {{ distribution = \"{}\"", fit.family);
  for (const auto& [name, value] : fit.parameters) text += fmt::format(", {} = {:.4g}", name, value);
  if (fit.edges.empty()) return text + " }";
  return text + fmt::format(", edges = [{:.4g}], shares = [{:.3g}] }}", fmt::join(fit.edges, ", "),
                            fmt::join(fit.shares, ", "));
}

std::string format_ring(const Ring& ring) {
  std::string text = "polygon = [\n";
  for (const Vec2 corner : ring) text += fmt::format("  [{}, {}],\n", corner.x, corner.y);
  return text + "]\n";
}

std::string format_domain(const Region& region) {
  const Box2& box = region.bounds();
  if (region.rings().size() == 1 && region.area() >= (1 - 1e-12) * box.area()) {
    return fmt::format("[domain]\nmin = [{}, {}]\nmax = [{}, {}]\n", box.min.x, box.min.y, box.max.x, box.max.y);
  }
  std::string text = "[domain]\n" + format_ring(region.rings().front());
  for (std::size_t k = 1; k < region.rings().size(); ++k)
    text += "\n[[domain.holes]]\n" + format_ring(region.rings()[k]);
  return text;
}

std::string format_block(const LearntBlock& block) {
  const auto [min, max] = block.box;
  const Box2& face = block.wall.region.bounds();
  const Vec3 to = network::rock_point(block.wall, face.max);
  return fmt::format(
      "[network]\nbox = {{ min = [{}, {}, {}], max = [{}, {}, {}] }}\n\n"
      "[[sections]]\nname = \"{}\"\nfrom = [0, 0]\nto = [{}, {}]\n",
      min.x, min.y, min.z, max.x, max.y, max.z, block.wall.name, to.x, to.y);
}

std::string format_traces(const analysis::LearntSet& set, const std::vector<analysis::LengthFit>& fits) {
  std::string text =
      fmt::format("p21 = {:.5g}\norientation = {{ distribution = \"von_mises\", azimuth = {:.1f}, kappa = {:.3g} }}\n",
                  set.p21, set.direction.azimuth, set.direction.kappa);
  text += fmt::format("{}  # AIC {:.1f}\n", format_law(fits.front()), fits.front().aic());
  for (const analysis::LengthFit& fit : std::span(fits).subspan(1)) {
    if (fit.edges.empty()) text += fmt::format("# {}  # AIC {:.1f}\n", format_law(fit), fit.aic());
  }
  return text;
}

std::string format_discs(const analysis::LearntSet& traces, const LearntBlock::Set& set) {
  const Attitude plane = attitude(set.pole);
  return fmt::format(
      "p32 = {:.5g}\n# One wall shows only an apparent dip. The set is assumed to stand square to it.\n"
      "orientation = {{ distribution = \"fisher\", dip_direction = {:.1f}, dip = {:.1f}, kappa = {:.3g} }}\n"
      "shape = \"ellipse\"\nlength = {{ distribution = \"lognormal\", mu = {:.4g}, sigma = {:.4g}, max = {:.4g} }}\n",
      set.p32, plane.dip_direction(), plane.dip(), traces.direction.kappa, set.mu, set.sigma, set.max);
}

std::string format_growth(const analysis::LearntSet& set) {
  std::string hosts;
  for (std::size_t host = 0; host < set.ends_on.size(); ++host) {
    if (set.ends_on[host] == 0) continue;
    hosts += fmt::format("  {{ set = \"set-{}\", probability = {:.3g} }},\n", host + 1, set.ends_on[host]);
  }
  std::string text = "generation = 1\n";
  if (!hosts.empty()) text += "ends_on = [\n" + hosts + "]\n";
  if (set.spacing > 0) text += fmt::format("spacing = {:.3g}\n", set.spacing);
  return text;
}

}  // namespace

std::string format_case(const LearntCase& learnt) {
  std::string text = "# Learnt by kluft analyze. Append [matrix], [fractures] and [boundary], and run it.\n\n";
  text += learnt.block ? format_block(*learnt.block) : format_domain(learnt.region);
  for (std::size_t k = 0; k < learnt.learnt.sets.size(); ++k) {
    const analysis::LearntSet& set = learnt.learnt.sets[k];
    text += fmt::format("\n[[network.sets]]  # from {} traces\nname = \"set-{}\"\n", set.lengths.traces.size(), k + 1);
    text += learnt.block ? format_discs(set, learnt.block->sets[k]) : format_traces(set, learnt.fits[k]);
    text += format_growth(set);
  }
  text +=
      "\n[anneal]\n"
      "# Every realization matches the map. To forecast rock that was not mapped, write \"unmapped\".\n"
      "rock = \"mapped\"\n";
  if (!learnt.map.empty()) {
    const std::string quoted = formats::Json(learnt.map).dump();  // TOML has JSON's escapes
    text += fmt::format("map = {}  # which kluft report draws beside the realizations\n", quoted);
  }
  return text + '\n' + format_pattern(learnt.pattern);
}

}  // namespace kluft::cases
