#pragma once

#include "analysis/scanline_statistics.hpp"
#include "analysis/topology.hpp"
#include "study/summary.hpp"

namespace kluft::study {

/// A file of traces, within its mapped area.
struct Map {
  std::string file;
  network::Network network;
  Region region;
  std::vector<network::Trace> inside;
  double snap = 0;
  analysis::Topology topology;
};

/// Along these azimuths, or else along the traces' main directions.
std::vector<analysis::Scanlines> default_scanlines(const std::vector<Map>& maps, std::vector<double> azimuths);

/// Reports the maps one by one and together, and returns the directions averaged over them.
std::vector<analysis::DirectionSample> summarize_maps(const std::vector<Map>& maps,
                                                      const std::vector<analysis::Scanlines>& scanlines,
                                                      Summary& summary);

}  // namespace kluft::study
