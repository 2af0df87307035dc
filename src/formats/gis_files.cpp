#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/cells.hpp"
#include "formats/gdal.hpp"
#include "formats/layer.hpp"
#include "formats/text.hpp"
#include "formats/xml.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {

// The formats that GDAL reads.
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> companion(fs::path path, std::string_view extension) {
  return find_in_any_case(path.replace_extension(extension));
}

std::string stated_encoding(const fs::path& path) {
  const auto file = companion(path, ".cpg");
  if (!file) return "";
  const std::string text = decode_text(read_bytes(*file), file->string()).text;
  const auto parts = words(text, " \n");
  if (parts.empty()) return "";
  const std::string_view name = parts.back();
  if (name == "65001") return "UTF-8";
  if (name.starts_with("8859")) return fmt::format("ISO-8859-{}", name.substr(name.starts_with("8859-") ? 5 : 4));
  return fmt::format("{}{}", parse_number(name) ? "CP" : "", name);
}

Reference companion_reference(const fs::path& path) {
  const auto file = companion(path, ".prj");
  return file ? parse_reference(decode_text(read_bytes(*file), file->string()).text) : Reference{};
}

/// GDAL would pass over a table of another length, whose rows then belong to other shapes.
void check_record_counts(std::string_view index, std::string_view table, const Layer& layer) {
  constexpr std::size_t index_header = 100;
  constexpr std::size_t index_record = 8;
  if (index.size() < index_header) layer.fail("its .shx file is cut short or damaged");
  const std::size_t shapes = (index.size() - index_header) / index_record;
  const auto number = [&](std::size_t first, std::size_t size) {
    std::size_t value = 0;
    for (std::size_t i = size; i-- > 0;) value = value << 8 | static_cast<unsigned char>(table[first + i]);
    return value;
  };
  if (table.size() < 32 || number(4, 4) != shapes || table.size() < number(8, 2) + shapes * number(10, 2)) {
    layer.fail(fmt::format("its .dbf file is damaged, or does not have a row for each of the {} shapes", shapes));
  }
}

Feature feature_of(gdal::Shapes shapes, std::int64_t number, Layer& layer) {
  layer.has_heights = layer.has_heights || shapes.has_heights;
  return {number, std::move(shapes.lines), std::move(shapes.rings)};
}

/// Gives `take` each feature with the row that it came from.
template <class Take>
void each_feature(gdal::Dataset& dataset, std::size_t index, const std::vector<std::string>& fields,
                  const std::string& encoding, Layer& layer, Take take) {
  std::vector<std::size_t> wanted;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (layer.wants(fields[i])) wanted.push_back(i);
  }
  dataset.start(index);
  for (gdal::Row row; dataset.next(row);) {
    Feature feature = feature_of(std::move(row.shapes), row.number, layer);
    for (const std::size_t i : wanted) {
      const std::string where = fmt::format("field {} of feature {}", excerpt(fields[i]), row.number);
      layer.set_field(feature, fields[i], decode_text(row.values.at(i), where, encoding).text);
    }
    take(std::move(feature), row.values);
  }
}

void note_warning(const gdal::Dataset& dataset, Layer& layer) {
  if (!dataset.warning().empty()) layer.notes.push_back("GDAL warns: " + dataset.warning());
}

void add_all(gdal::Dataset& dataset, std::size_t index, const std::vector<std::string>& fields,
             const std::string& encoding, Layer& layer) {
  each_feature(dataset, index, fields, encoding, layer,
               [&](Feature feature, const auto& /*values*/) { layer.add(std::move(feature)); });
  note_warning(dataset, layer);
}

[[noreturn]] void refuse_layer(const Layer& layer, const std::string& wanted, const std::vector<std::string>& names) {
  layer.fail(fmt::format("no layer is named {}; the option layer takes one of: {}", excerpt(wanted), joined(names)));
}

/// By the header's $INSUNITS.
void read_drawing_unit(std::string_view text, const NetworkFileOptions& options, Layer& layer) {
  if (options.scale) return;
  text.remove_prefix(std::min(text.find("$INSUNITS"), text.size()));
  take_until(text, '\n');
  take_until(text, '\n');
  const double code = parse_number(trimmed(take_until(text, '\n'))).value_or(0);
  // Inches (1) are not among them: GDAL and AutoCAD's template write that whatever the coordinates are.
  const std::map<double, double> units{{2, 0.3048}, {4, 1e-3},    {5, 1e-2}, {6, 1},
                                       {7, 1e3},    {10, 0.9144}, {14, 0.1}, {21, 1200.0 / 3937}};
  if (units.contains(code)) {
    layer.reference.unit = units.at(code);
  } else {
    layer.notes.push_back(fmt::format("the drawing {}, and is read in metres; the option scale gives another unit",
                                      code == 1 ? "claims inches, as templates do" : "has no unit that Kluft knows"));
  }
}

struct KmlCounts : XmlVisitor {
  void open(const XmlElement& element) override {
    links += element.name == "NetworkLink" ? 1 : 0;
    placemarks += element.name == "Placemark" ? 1 : 0;
  }
  void close(std::string_view /*name*/, std::string_view /*text*/) override {}

  std::int64_t links = 0;
  std::int64_t placemarks = 0;
};

/// The one of a KML file, or all those in a KMZ archive, decoded.
std::vector<std::string> kml_documents(std::string content, const std::string& name, const std::string& encoding) {
  if (!content.starts_with("PK")) return {std::move(content)};
  gdal::Source archive{name};
  archive.files.push_back({".zip", std::move(content)});
  std::vector<std::string> documents = gdal::library().unpack(std::move(archive), ".kml", max_file_bytes);
  if (documents.empty()) throw InputError(name + ": the archive is damaged, or holds no KML file");
  for (std::string& document : documents) document = decode_text(document, name, encoding).text;
  return documents;
}

}  // namespace

std::vector<fs::path> companion_files(const fs::path& path) {
  std::vector<fs::path> files;
  if (lower_case(path.extension().string()) != ".shp") return files;
  for (const std::string_view extension : {".shx", ".dbf", ".prj", ".cpg"}) {
    if (const auto file = companion(path, extension)) files.push_back(*file);
  }
  return files;
}

Layer read_shapefile(const fs::path& path, const NetworkFileOptions& options) {
  Layer layer(path.string(), options);
  if (lower_case(path.extension().string()) != ".shp")
    layer.fail("of a shapefile's files, name the one that ends in .shp");
  const auto index = companion(path, ".shx");
  if (!index)
    layer.fail("its index, the .shx file, is missing; a shapefile is several files that must be kept together");
  gdal::Source source{path.string(), "ESRI Shapefile"};
  source.files.push_back({".shp", read_bytes(path)});
  source.files.push_back({".shx", read_bytes(*index)});
  if (const auto table = companion(path, ".dbf")) {
    source.files.push_back({".dbf", read_bytes(*table)});
    check_record_counts(source.files[1].bytes, source.files[2].bytes, layer);
  } else {
    layer.notes.emplace_back("its .dbf file is missing, so the traces have no sets or properties");
  }
  layer.reference = companion_reference(path);
  const auto dataset = gdal::library().open(std::move(source));
  const std::string encoding = options.table.encoding.empty() ? stated_encoding(path) : options.table.encoding;
  for (const gdal::LayerInfo& only : dataset->layers()) add_all(*dataset, 0, only.fields, encoding, layer);
  return layer;
}

Layer read_geopackage(const fs::path& path, const NetworkFileOptions& options, bool area) {
  Layer layer(path.string(), options);
  gdal::Source source{path.string(), "GPKG"};
  // Edits that a GIS still holds in its log must be seen.
  if (fs::exists(path.string() + "-wal")) {
    source.path = fs::canonical(path);
  } else {
    source.files.push_back({".gpkg", read_bytes(path)});
  }
  const auto dataset = gdal::library().open(std::move(source));
  const std::vector<gdal::LayerInfo> layers = dataset->layers();
  std::vector<std::size_t> fitting;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const bool fits = area ? layers[i].may_have_polygons : layers[i].may_have_lines;
    if (options.layer.empty() ? fits : lower_case(layers[i].name) == lower_case(options.layer)) fitting.push_back(i);
    names.push_back(fmt::format("{} ({})", excerpt(layers[i].name), layers[i].type));
  }
  std::sort(names.begin(), names.end());
  if (fitting.empty() && !options.layer.empty()) refuse_layer(layer, options.layer, names);
  if (fitting.size() != 1) {
    layer.fail(fmt::format("{} layers hold {}; the option layer takes one of: {}", fitting.size(),
                           area ? "polygons" : "lines", joined(names)));
  }
  layer.reference = parse_reference(layers[fitting[0]].system);
  add_all(*dataset, fitting[0], layers[fitting[0]].fields, "", layer);
  return layer;
}

Layer read_dxf(std::string_view text, const std::string& name, const NetworkFileOptions& options) {
  Layer layer(name, options);
  read_drawing_unit(text, options, layer);
  if (text.find("EOF", text.size() - std::min<std::size_t>(text.size(), 1000)) == std::string::npos) {
    layer.fail("the drawing is cut short: it does not end in EOF");
  }
  gdal::Source source{name, "DXF"};
  // GDAL takes blanks for part of a keyword.
  std::string lines;
  for (std::string_view rest = trimmed(text); !rest.empty();) lines.append(trimmed(take_until(rest, '\n'))) += '\n';
  source.files.push_back({".dxf", std::move(lines)});
  const auto dataset = gdal::library().open(std::move(source));
  const gdal::LayerInfo entities = dataset->layers().at(0);
  const auto field = [&](const char* label) {
    return std::find(entities.fields.begin(), entities.fields.end(), label) - entities.fields.begin();
  };
  std::set<std::string> names;
  std::size_t kept = 0;
  std::size_t annotations = 0;
  each_feature(*dataset, 0, entities.fields, "", layer, [&](Feature feature, const std::vector<std::string>& values) {
    feature.group = values.at(field("Layer"));
    names.insert(excerpt(feature.group));
    if (!options.layer.empty() && lower_case(feature.group) != lower_case(options.layer)) return;
    ++kept;
    const std::string& classes = values.at(field("SubClasses"));
    const auto is = [&](const char* kind) { return classes.find(kind) != std::string::npos; };
    if (values.at(field("PaperSpace")) == "1" || is("Dimension") || is("Leader")) {
      ++annotations;
    } else {
      layer.add(std::move(feature));
    }
  });
  if (kept == 0 && !options.layer.empty()) refuse_layer(layer, options.layer, {names.begin(), names.end()});
  if (annotations > 0)
    layer.notes.push_back(fmt::format("dimensions, leaders and entities in paper space skipped: {}", annotations));
  note_warning(*dataset, layer);
  return layer;
}

Layer read_kml(std::string content, const std::string& name, const NetworkFileOptions& options) {
  Layer layer(name, options);
  layer.reference = reference_named("EPSG:4326");
  KmlCounts counts;
  std::vector<std::string> names;
  std::int64_t read = 0;
  for (const std::string& document : kml_documents(std::move(content), name, options.table.encoding)) {
    parse_xml(document, name, counts);
    gdal::Source source{name, "LIBKML"};
    source.files.push_back({".kml", std::string(after_xml_declaration(document))});
    const auto dataset = gdal::library().open(std::move(source));
    const std::vector<gdal::LayerInfo> folders = dataset->layers();
    for (std::size_t i = 0; i < folders.size(); ++i) {
      names.push_back(excerpt(folders[i].name));
      if (!options.layer.empty() && lower_case(folders[i].name) != lower_case(options.layer)) continue;
      each_feature(*dataset, i, folders[i].fields, "", layer, [&](Feature feature, const auto& /*values*/) {
        feature.number = ++read;
        feature.group = folders[i].name;
        layer.add(std::move(feature));
      });
    }
    note_warning(*dataset, layer);
  }
  if (read == 0 && !options.layer.empty()) refuse_layer(layer, options.layer, names);
  if (counts.links > 0) layer.notes.push_back(fmt::format("network links, which are never followed: {}", counts.links));
  if (options.layer.empty() && read < counts.placemarks) {
    layer.fail(
        fmt::format("GDAL finds only {} of its {} placemarks; move them all into folders", read, counts.placemarks));
  }
  return layer;
}

std::optional<Column> find_geometry_column(const Table& table) {
  const std::vector<std::string_view> aliases{"wkt", "geometry", "geom", "the_geom", "wkt_geom"};
  if (table.match(aliases) == Match::assigned) return table.find(aliases);
  constexpr std::size_t enough_rows = 100;
  for (std::size_t row = 0; row < std::min(table.rows(), enough_rows); ++row) {
    for (std::size_t i = 0; i < table.cells(row); ++i) {
      if (is_geometry(table.peek(row, i))) return Table::column(i);
    }
  }
  return std::nullopt;
}

Layer read_geometry_table(const Table& table, const NetworkFileOptions& options) {
  const auto column = find_geometry_column(table);
  if (!column) table.fail("no column holds lines or polygons as well-known text");
  NetworkFileOptions own = options;
  own.table.columns.clear();  // the table has applied them
  Layer layer(table.name(), own);
  layer.notes = table.notes();
  layer.reference = companion_reference(table.name());
  const EntryColumns columns(table);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    std::string_view text = table.text(row, *column);
    // PostGIS puts the system first.
    if (lower_case(text.substr(0, 5)) == "srid=") {
      const std::string system = "EPSG:" + std::string(take_until(text, ';').substr(5));
      if (!layer.reference.system.starts_with("EPSG:")) layer.reference = reference_named(system);
      if (layer.reference.system != system) table.fail(row, "the SRID is not known, or is not that of the rows before");
    }
    gdal::Shapes shapes;
    if (!is_missing(text) && !gdal::library().parse_geometry(std::string(text), shapes)) {
      table.fail(row, excerpt(text) + " is not a geometry in well-known text");
    }
    const Entry entry = columns.at(row, 0);
    Feature feature = feature_of(std::move(shapes), static_cast<std::int64_t>(row) + 1, layer);
    feature.set = entry.set;
    feature.attributes = entry.attributes;
    layer.add(std::move(feature));
  }
  for (std::string& note : table.notes_on_columns(bears_on_flow)) layer.notes.push_back(std::move(note));
  return layer;
}

}  // namespace kluft::formats
