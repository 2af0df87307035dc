#include <fmt/format.h>

#include "core/orientation.hpp"
#include "study/analyses/connectivity.hpp"
#include "study/estimates.hpp"

namespace kluft::study {
namespace {

using analysis::size_classes;

Record describe_clusters(const analysis::Connectivity& connectivity) {
  Record record;
  record.set("xf", connectivity.xf(), "1");
  record.set("clusters", static_cast<double>(connectivity.clusters.size()), "1");
  record.set("largest_cluster", connectivity.largest_cluster(), "1");
  for (int axis = 0; axis < connectivity.network.dimension; ++axis) {
    record.set(std::string("percolates_") + "xyz"[axis], connectivity.percolates(analysis::sides_of_axis(axis)) ? 1 : 0,
               "1");
  }
  return record;
}

std::vector<Vec3> offsets(const cases::ConnectivitySettings& settings) {
  std::vector<Vec3> result;
  for (std::size_t i = 0; i < settings.azimuths.size(); ++i) {
    for (const double lag : settings.lags)
      result.push_back(lag * line_direction(settings.azimuths[i], settings.plunges[i]));
  }
  return result;
}

}  // namespace

ConnectivityJob::ConnectivityJob(const cases::CaseTable& root, const std::vector<double>& default_lags)
    : source_(read_network_source(root)),
      settings_(
          cases::read_connectivity(root, source_->dimension(), source_->box(), source_->sections(), default_lags)),
      index_(settings_.rock, settings_.support, settings_.guard, offsets(settings_)) {
  if (settings_.source) field_.emplace(settings_.rock, settings_.support, *settings_.source);
}

Record ConnectivityJob::common() const {
  Record record = source_->common();
  const Dimension azimuth = put_scale(record, "connectivity", "azimuth", settings_.azimuths, "degree");
  if (!settings_.section) record.set("connectivity/plunge", settings_.plunges, "degree", {azimuth});
  std::vector<double> sizes(size_classes);
  for (std::size_t k = 0; k < size_classes; ++k) sizes[k] = std::exp2(k);
  put_scale(record, "connectivity", "cluster_size", sizes, "1");
  if (!settings_.lags.empty()) {
    const std::vector<double> pairs = index_.pairs();
    record.set("connectivity/pairs", pairs, "1",
               {azimuth, put_scale(record, "connectivity", "lag", settings_.lags, "m")});
    if (const auto none = std::count(pairs.begin(), pairs.end(), 0.0); none > 0) {
      record.warnings.push_back(
          fmt::format("at {} of {} lags and directions no pair of supports fits into the rock and its guard, so tau is "
                      "undefined there",
                      none, pairs.size()));
    }
  }
  if (!field_) return record;
  const std::vector<Dimension> cells = put_scales(record, "connectivity", field_->lattice(), settings_.dimension());
  record.set("connectivity/in_rock", {field_->usable().begin(), field_->usable().end()}, "1", cells);
  return record;
}

Record ConnectivityJob::compute(std::uint64_t realization, Team& team) const {
  Record record;
  const network::Network network = source_->realize(realization, team, record);
  if (team.rank() != 0) return record;
  const analysis::Connectivity connectivity =
      settings_.section
          ? analysis::connect(network::cut(network, *settings_.section), settings_.section->region, settings_.snap)
          : analysis::connect(network.fractures, settings_.rock.box, settings_.snap);

  Record mine = describe_clusters(connectivity);
  mine.set("fractures", static_cast<double>(connectivity.cluster_of.size()), "1");
  mine.set(intensity_name(), connectivity.intensity(), "1/m");
  mine.set("percolates", connectivity.percolates(settings_.sides) ? 1 : 0, "1");
  mine.set("cluster_counts", connectivity.counts_by_size(), "1", {{"cluster_size", size_classes}});
  if (!settings_.lags.empty()) {
    const Dimension lag{"lag", settings_.lags.size()};
    const std::vector<double> tau = index_.evaluate(connectivity);
    mine.set("directional_tau", tau, "1", {{"azimuth", settings_.azimuths.size()}, lag});
    mine.set("tau", analysis::mean_over_directions(tau, lag.size), "1", {lag});
  }
  if (field_) {
    const std::vector<std::size_t> cells = field_->evaluate(connectivity);
    mine.set_rows("source_cells", {cells.begin(), cells.end()}, "1");
  }
  record.merge("connectivity/", std::move(mine));
  return record;
}

}  // namespace kluft::study
