#include <cpl_conv.h>
#include <gdal.h>
#include <ogr_spatialref.h>

#include <algorithm>

#include "gdal/dataset.hpp"

namespace kluft::formats::gdal {
namespace {

/// Only a code or well-known text is taken, since GDAL would also take a file's name or a URL for a system.
bool import_system(const std::string& system, OGRSpatialReference& reference) {
  const std::size_t digits = system.find(':') + 1;
  const bool is_code = (system.starts_with("EPSG:") || system.starts_with("ESRI:")) &&
                       system.find_first_not_of("0123456789", digits) == std::string::npos;
  // A datum shift may name its grid by a path or a URL.
  const bool names_grids = system.find("grids=") != std::string::npos ||
                           system.find("PARAMETERFILE") != std::string::npos ||
                           system.find("PROJ4_GRIDS") != std::string::npos;
  const std::size_t bracket = system.find('[');
  const bool is_text = bracket != std::string::npos && system.find_first_of("+=:/") > bracket && !names_grids;
  if (!is_code && !is_text) return false;
  const OGRErr status = is_code ? reference.SetFromUserInput(system.c_str()) : reference.importFromWkt(system.c_str());
  reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return status == OGRERR_NONE;
}

class LoadedLibrary : public Library {
 public:
  std::unique_ptr<Dataset> open(Source source) const override {
    if (GDALGetDriverByName(source.driver.c_str()) == nullptr) {
      const Confinement confinement;
      GDALAllRegister();
    }
    return open_dataset(std::move(source));
  }

  std::vector<std::string> unpack(Source archive, const std::string& extension, std::size_t limit) const override {
    return unpack_archive(std::move(archive), extension, limit);
  }

  bool parse_geometry(const std::string& well_known_text, Shapes& shapes) const override {
    const Confinement confinement;
    std::string text = well_known_text;
    char* rest = text.data();
    OGRGeometryH made = nullptr;
    const OGRErr status = OGR_G_CreateFromWkt(&rest, nullptr, &made);
    const std::unique_ptr<void, void (*)(OGRGeometryH)> geometry(made, OGR_G_DestroyGeometry);
    if (status != OGRERR_NONE || *rest != '\0') return false;
    add_geometry(geometry.get(), shapes);
    return true;
  }

  std::string describe(const std::string& system) const override {
    const Confinement confinement;
    OGRSpatialReference reference;
    char* text = nullptr;
    if (import_system(system, reference)) reference.exportToWkt(&text);
    std::string description = text != nullptr ? text : "";
    CPLFree(text);
    return description;
  }

  bool transform(const std::string& from, const std::string& to, std::span<Vec2> points) const override {
    const Confinement confinement;
    // PROJ would otherwise fetch the grids of datum shifts, if its own settings say so.
    const int had_network = OSRGetPROJEnableNetwork();
    OSRSetPROJEnableNetwork(FALSE);
    const bool done = transform_offline(from, to, points);
    OSRSetPROJEnableNetwork(had_network);
    return done;
  }

 private:
  static bool transform_offline(const std::string& from, const std::string& to, std::span<Vec2> points) {
    OGRSpatialReference source;
    OGRSpatialReference target;
    if (!import_system(from, source) || !import_system(to, target)) return false;
    const std::unique_ptr<OGRCoordinateTransformation> transformation(
        OGRCreateCoordinateTransformation(&source, &target));
    if (!transformation) return false;
    return std::all_of(points.begin(), points.end(), [&](Vec2& p) {
      return transformation->Transform(1, &p.x, &p.y) != 0 && std::isfinite(p.x + p.y);
    });
  }
};

}  // namespace

extern "C" const Library* kluft_gdal_library() {
  static const LoadedLibrary loaded;
  return &loaded;
}

}  // namespace kluft::formats::gdal
