#include <fmt/format.h>

#include "case/network.hpp"
#include "case/sections.hpp"
#include "study/sources/sources.hpp"

namespace kluft::study {
namespace {

class StatisticalSource : public NetworkSource {
 public:
  explicit StatisticalSource(const cases::CaseTable& root)
      : seed_(cases::read_seed(root)), generator_(cases::read_network(root, notes_)) {
    const network::NetworkSettings& settings = generator_.settings();
    sections_ = cases::read_sections(root, settings.dimension, settings.box);
    if (settings.sets.empty()) return;
    const Box3 filled = settings.box.grown(1e-6 * norm(settings.box.size()));
    for (const network::Section& section : sections_) {
      const Box3 extent = network::bounds(section);
      if (filled.contains(extent.min) && filled.contains(extent.max)) continue;
      notes_.warnings.push_back(
          fmt::format("section \"{}\" reaches beyond network.box, where the sets thin out to nothing", section.name));
    }
  }

  StatisticalSource(const StatisticalSource& base, network::NetworkSettings settings)
      : seed_(base.seed_), generator_(std::move(settings)), sections_(base.sections_) {}

  network::Network realize(std::uint64_t realization, Team& /*team*/, Record& /*record*/) const override {
    return pilot_network(realization);
  }
  network::Network pilot_network(std::uint64_t realization) const override {
    return generator_.generate(seed_, realization);
  }
  Box3 box() const override { return generator_.settings().box; }
  int dimension() const override { return generator_.settings().dimension; }
  std::vector<network::Section> sections() const override { return sections_; }
  Record common() const override { return to_record(notes_); }
  std::unique_ptr<NetworkSource> with_sets(const cases::CaseTable& root) const override {
    network::NetworkSettings settings = generator_.settings();
    cases::read_sets(root, settings);
    return std::make_unique<StatisticalSource>(*this, std::move(settings));
  }
  const network::Generator* generator() const override { return &generator_; }

 private:
  cases::Notes notes_;
  std::uint64_t seed_;
  network::Generator generator_;
  std::vector<network::Section> sections_;
};

}  // namespace

std::unique_ptr<NetworkSource> read_statistical_source(const cases::CaseTable& root) {
  return std::make_unique<StatisticalSource>(root);
}

}  // namespace kluft::study
