#include "gdal/dataset.hpp"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/format.h>
#include <gdal.h>
#include <ogr_srs_api.h>
#include <sqlite3.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <filesystem>

#include "kluft/core/errors.hpp"

namespace kluft::formats::gdal {
namespace {

constexpr std::pair<const char*, const char*> confining_options[] = {
    // The network file systems then refuse every other name.
    {"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
    {"LIBKML_RESOLVE_STYLE", "NO"},
    {"LIBKML_EXTERNAL_STYLE", "NO"},
    {"LIBKML_READ_GROUND_OVERLAY", "NO"},
    {"OGR_SQLITE_LOAD_EXTENSIONS", ""},
    {"GDAL_PAM_ENABLED", "NO"},
    // Kluft decodes text, and finds a sheet's header, as for any other file.
    {"SHAPE_ENCODING", ""},
    {"DXF_ENCODING", "UTF-8"},
    {"DXF_INLINE_BLOCKS", "TRUE"},
    {"OGR_XLSX_HEADERS", "DISABLE"},
    {"OGR_XLSX_FIELD_TYPES", "STRING"},
    {"OGR_ODS_HEADERS", "DISABLE"},
    {"OGR_ODS_FIELD_TYPES", "STRING"},
    {"OGR_XLS_HEADERS", "DISABLE"},
    {"OGR_XLS_FIELD_TYPES", "STRING"}};

void collect_message(CPLErr level, CPLErrorNum /*number*/, const char* message) {
  auto& confinement = *static_cast<Confinement*>(CPLGetErrorHandlerUserData());
  std::string& first = level >= CE_Failure ? confinement.failure : confinement.warning;
  if (level >= CE_Warning && first.empty()) first = std::string_view(message).substr(0, 200);
}

/// A GeoPackage's layer may be a view, and a view may never end. GDAL keeps its connection to itself, so a limit on
/// SQLite's steps goes onto each connection that is opened while this points to one.
thread_local std::int64_t* step_budget = nullptr;
constexpr int steps_per_unit = 10'000;

int limit_steps(sqlite3* database, char** /*message*/, const sqlite3_api_routines* /*routines*/) {
  const char* file = sqlite3_db_filename(database, "main");
  if (step_budget == nullptr || (file != nullptr && std::string_view(file).ends_with("proj.db"))) return SQLITE_OK;
  const auto is_spent = [](void* budget) { return static_cast<int>(--*static_cast<std::int64_t*>(budget) < 0); };
  sqlite3_progress_handler(database, steps_per_unit, is_spent, step_budget);
  return SQLITE_OK;
}

/// A folder in GDAL's memory that holds a source's files.
class MemoryFolder {
 public:
  explicit MemoryFolder(std::vector<Source::File>& files) : path_(fmt::format("/vsimem/kluft-{}", ++made)) {
    for (Source::File& file : files) {
      VSIFCloseL(VSIFileFromMemBuffer((stem() + file.extension).c_str(), reinterpret_cast<GByte*>(file.bytes.data()),
                                      file.bytes.size(), FALSE));
    }
  }
  MemoryFolder(const MemoryFolder&) = delete;
  MemoryFolder& operator=(const MemoryFolder&) = delete;
  ~MemoryFolder() { VSIRmdirRecursive(path_.c_str()); }

  std::string stem() const { return path_ + "/input"; }

 private:
  static inline std::atomic<std::uint64_t> made = 0;  ///< GDAL remembers an archive's members by its path
  std::string path_;
};

std::string field_text(OGRFeatureH feature, int field) {
  if (OGR_F_IsFieldSetAndNotNull(feature, field) == 0) return "";
  // GDAL's own text for a real has only 15 digits.
  const bool is_real = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, field)) == OFTReal;
  return is_real ? fmt::format("{}", OGR_F_GetFieldAsDouble(feature, field)) : OGR_F_GetFieldAsString(feature, field);
}

LayerInfo describe_layer(OGRLayerH layer) {
  const OGRwkbGeometryType type = wkbFlatten(OGR_GT_GetLinear(OGR_L_GetGeomType(layer)));
  const bool is_mixed = type == wkbUnknown || type == wkbGeometryCollection;
  LayerInfo info{.name = OGR_L_GetName(layer),
                 .type = OGRGeometryTypeToName(type),
                 .may_have_lines = is_mixed || type == wkbLineString || type == wkbMultiLineString,
                 .may_have_polygons = is_mixed || type == wkbPolygon || type == wkbMultiPolygon};
  std::transform(info.type.begin(), info.type.end(), info.type.begin(),
                 [](unsigned char c) { return std::tolower(c); });
  char* system = nullptr;
  if (OGRSpatialReferenceH reference = OGR_L_GetSpatialRef(layer)) OSRExportToWkt(reference, &system);
  if (system != nullptr) info.system = system;
  CPLFree(system);
  OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
  for (int i = 0; i < OGR_FD_GetFieldCount(definition); ++i) {
    info.fields.emplace_back(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i)));
  }
  return info;
}

class OpenDataset : public Dataset {
 public:
  explicit OpenDataset(Source source) : source_(std::move(source)), folder_(source_.files) {
    const bool in_place = source_.files.empty();
    std::error_code error;
    if (in_place && (source_.path.starts_with("/vsi") || !std::filesystem::is_regular_file(source_.path, error))) {
      throw InputError(source_.name + ": GDAL's virtual and network paths are never followed");
    }
    const std::uintmax_t bytes = in_place ? std::filesystem::file_size(source_.path) : source_.files[0].bytes.size();
    budget_ = 1000 + static_cast<std::int64_t>(bytes / 100);
    // A database holds fewer rows than bytes, unless it makes them up. Edits in its log add to that.
    if (source_.driver == "GPKG" && !in_place) rows_left_ = static_cast<std::int64_t>(bytes);

    const std::string path = in_place ? source_.path : folder_.stem() + source_.files[0].extension;
    const std::array<const char*, 2> drivers{source_.driver.c_str()};
    const std::array<const char*, 2> options{source_.driver == "GPKG" && !in_place ? "IMMUTABLE=YES" : nullptr};
    sqlite3_auto_extension(reinterpret_cast<void (*)()>(limit_steps));
    step_budget = &budget_;
    handle_.reset(GDALOpenEx(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY, drivers.data(), options.data(), nullptr));
    step_budget = nullptr;
    if (!handle_) fail(fmt::format("the file is damaged, or is not what GDAL's driver {} reads", source_.driver));
    confinement_.warning.clear();  // of metadata that the file lacks
  }

  std::vector<LayerInfo> layers() override {
    std::vector<LayerInfo> found(GDALDatasetGetLayerCount(handle_.get()));
    for (int i = 0; i < std::ssize(found); ++i) found[i] = describe_layer(GDALDatasetGetLayer(handle_.get(), i));
    if (!confinement_.failure.empty() && source_.driver != "GPKG") fail("the file is damaged");
    return found;
  }

  void start(std::size_t layer) override {
    layer_ = GDALDatasetGetLayer(handle_.get(), static_cast<int>(layer));
    OGR_L_ResetReading(layer_);
    confinement_.failure.clear();
    last_ = -1;
  }

  bool next(Row& row) override {
    const std::unique_ptr<void, void (*)(OGRFeatureH)> feature(OGR_L_GetNextFeature(layer_), OGR_F_Destroy);
    last_ = feature ? OGR_F_GetFID(feature.get()) : last_ + 1;
    if (budget_ < 0 || --rows_left_ < 0) throw InputError(source_.name + ": the layer is a view that does not end");
    if (!confinement_.failure.empty())
      fail(fmt::format("feature {}: the shape is damaged, or the file is cut short", last_));
    if (!feature) return false;
    row = {last_};
    add_geometry(OGR_F_GetGeometryRef(feature.get()), row.shapes);
    for (int i = 0; i < OGR_F_GetFieldCount(feature.get()); ++i) row.values.push_back(field_text(feature.get(), i));
    return true;
  }

  std::string warning() const override { return as_users_file(confinement_.warning); }

 private:
  std::string as_users_file(std::string message) const {
    const std::size_t at = message.find(folder_.stem());
    if (at != std::string::npos) message.replace(at, folder_.stem().size(), std::filesystem::path(source_.name).stem());
    std::replace(message.begin(), message.end(), '\n', ' ');
    return message;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    const std::string detail = confinement_.failure.empty() ? "" : " (" + as_users_file(confinement_.failure) + ")";
    throw InputError(fmt::format("{}: {}{}", source_.name, cause, detail));
  }

  Confinement confinement_;
  Source source_;
  MemoryFolder folder_;
  std::int64_t budget_ = 0;
  std::int64_t rows_left_ = std::numeric_limits<std::int64_t>::max();
  std::unique_ptr<void, void (*)(GDALDatasetH)> handle_{nullptr, [](GDALDatasetH handle) { GDALClose(handle); }};
  OGRLayerH layer_ = nullptr;
  std::int64_t last_ = -1;
};

void add_points(OGRGeometryH line, std::vector<std::vector<Vec2>>& parts, Shapes& shapes) {
  const int count = OGR_G_GetPointCount(line);
  if (count == 0) return;
  std::vector<Vec2>& points = parts.emplace_back(count);
  for (int i = 0; i < count; ++i) {
    double height = 0;
    OGR_G_GetPoint(line, i, &points[i].x, &points[i].y, &height);
    shapes.has_heights = shapes.has_heights || height != 0;
  }
}

}  // namespace

Confinement::Confinement() : options_before_(CPLGetThreadLocalConfigOptions()) {
  CPLPushErrorHandlerEx(collect_message, this);
  for (const auto& [name, value] : confining_options) CPLSetThreadLocalConfigOption(name, value);
}

Confinement::~Confinement() {
  CPLSetThreadLocalConfigOptions(options_before_);
  CSLDestroy(options_before_);
  CPLPopErrorHandler();
}

void add_geometry(OGRGeometryH geometry, Shapes& shapes) {
  if (geometry == nullptr) return;
  const OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
  if (OGR_GT_IsNonLinear(type) != 0) {
    const std::unique_ptr<void, void (*)(OGRGeometryH)> straight(OGR_G_GetLinearGeometry(geometry, 0, nullptr),
                                                                 OGR_G_DestroyGeometry);
    return add_geometry(straight.get(), shapes);
  }
  if (type == wkbLineString) return add_points(geometry, shapes.lines, shapes);
  if (type == wkbPoint) return;
  for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i) {
    OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
    if (type == wkbPolygon || type == wkbTriangle) {
      add_points(part, shapes.rings, shapes);
    } else {
      add_geometry(part, shapes);
    }
  }
}

std::unique_ptr<Dataset> open_dataset(Source source) { return std::make_unique<OpenDataset>(std::move(source)); }

std::vector<std::string> unpack_archive(Source archive, const std::string& extension, std::size_t limit) {
  const Confinement confinement;
  const MemoryFolder folder(archive.files);
  const std::string root = "/vsizip/" + folder.stem() + archive.files.at(0).extension;
  const CPLStringList names(VSIReadDirRecursive(root.c_str()));
  std::vector<std::string> members;
  for (int i = 0; i < names.size(); ++i) {
    if (!CPLString(names[i]).tolower().ends_with(extension)) continue;
    GByte* bytes = nullptr;
    vsi_l_offset size = 0;
    const bool is_read =
        VSIIngestFile(nullptr, (root + '/' + names[i]).c_str(), &bytes, &size, static_cast<GIntBig>(limit)) != 0;
    const std::unique_ptr<GByte, void (*)(void*)> owned(bytes, VSIFree);
    if (!is_read)
      throw InputError(archive.name + ": the archive is damaged, or unpacks to more than the limit for a file");
    members.emplace_back(reinterpret_cast<const char*>(bytes), size);
    limit -= size;
  }
  return members;
}

}  // namespace kluft::formats::gdal
