#pragma once

#include "anneal/seismic/fit.hpp"
#include "anneal/seismic/synthetic.hpp"
#include "case/file.hpp"
#include "formats/catalog.hpp"

namespace kluft::cases {

struct SeismicCase {
  /// Without it the events are those of `catalog`.
  std::optional<anneal::seismic::SyntheticSettings> synthetic;
  formats::Catalog catalog;
  Box3 box;  ///< around the events, but for gross outliers
  anneal::seismic::FitSettings fit;
  int sides = 16;  ///< of the polygons that stand for ellipses
};

/// Reads [seismic] and its catalogue.
SeismicCase read_seismic(const CaseTable& root);

}  // namespace kluft::cases
