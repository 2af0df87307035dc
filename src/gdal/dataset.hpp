#pragma once

#include <ogr_api.h>

#include "formats/gdal.hpp"

namespace kluft::formats::gdal {

/// While it lives, GDAL prints nothing on this thread and opens nothing that a file refers to. A program that uses
/// Kluft as a library may use GDAL too, so nothing is set for the whole process.
class Confinement {
 public:
  Confinement();
  Confinement(const Confinement&) = delete;
  Confinement& operator=(const Confinement&) = delete;
  ~Confinement();

  // The first of each kind since they were last cleared.
  std::string failure;
  std::string warning;

 private:
  char** options_before_;
};

void add_geometry(OGRGeometryH geometry, Shapes& shapes);

std::unique_ptr<Dataset> open_dataset(Source source);

/// As Library::unpack.
std::vector<std::string> unpack_archive(Source archive, const std::string& extension, std::size_t limit);

}  // namespace kluft::formats::gdal
