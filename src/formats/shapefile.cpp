#include <fmt/format.h>
#include <shapefil.h>

#include <memory>

#include "formats/layer.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> companion(fs::path path, std::string_view extension) {
  return find_in_any_case(path.replace_extension(extension));
}

/// Shapelib's files, found in any letter case, and without its messages on standard error.
SAHooks quiet_hooks() {
  SAHooks hooks;
  SASetupDefaultHooks(&hooks);
  hooks.FOpen = [](const char* name, const char* access) {
    SAHooks plain;
    SASetupDefaultHooks(&plain);
    return plain.FOpen(find_in_any_case(name).value_or(name).c_str(), access);
  };
  hooks.Error = [](const char*) {};
  return hooks;
}

/// Shapelib sizes its index by the header, before it reads it.
void check_index(const fs::path& path, const Layer& layer) {
  const auto index = companion(path, ".shx");
  if (!index)
    layer.fail("its index, the .shx file, is missing; a shapefile is several files that must be kept together");
  const std::string bytes = read_bytes(*index);
  std::size_t stated = 0;
  for (std::size_t i = 24; i < 28 && i < bytes.size(); ++i) stated = stated << 8 | static_cast<unsigned char>(bytes[i]);
  if (bytes.size() < 100 || 2 * stated > bytes.size()) layer.fail("its .shx file is cut short or damaged");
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

void add_shape(const SHPObject& shape, Layer& layer, Feature& feature) {
  const int type = shape.nSHPType;
  const bool is_line = type == SHPT_ARC || type == SHPT_ARCZ || type == SHPT_ARCM;
  if (!is_line && type != SHPT_POLYGON && type != SHPT_POLYGONZ && type != SHPT_POLYGONM) return;
  for (int part = 0; part < shape.nParts; ++part) {
    const int end = part + 1 < shape.nParts ? shape.panPartStart[part + 1] : shape.nVertices;
    std::vector<Vec2>& points = (is_line ? feature.lines : feature.rings).emplace_back();
    for (int i = shape.panPartStart[part]; i < std::min(end, shape.nVertices); ++i) {
      points.push_back({shape.padfX[i], shape.padfY[i]});
      if (type == SHPT_ARCZ && shape.padfZ[i] != 0) layer.has_heights = true;
    }
  }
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

Layer read_shapefile(const fs::path& path, const std::string& encoding) {
  Layer layer(path.string());
  if (lower_case(path.extension().string()) != ".shp")
    layer.fail("of a shapefile's files, name the one that ends in .shp");
  check_index(path, layer);
  SAHooks hooks = quiet_hooks();
  const std::unique_ptr<SHPInfo, void (*)(SHPHandle)> shapes(SHPOpenLL(path.c_str(), "rb", &hooks), SHPClose);
  if (!shapes) layer.fail("the shapefile is damaged");
  int records = 0;
  SHPGetInfo(shapes.get(), &records, nullptr, nullptr, nullptr);

  const std::unique_ptr<DBFInfo, void (*)(DBFHandle)> table(DBFOpenLL(path.c_str(), "rb", &hooks), DBFClose);
  if (table ? DBFGetRecordCount(table.get()) != records : companion(path, ".dbf").has_value()) {
    layer.fail(fmt::format("its .dbf file is damaged, or does not have a row for each of the {} shapes", records));
  }
  std::vector<std::pair<int, std::string>> fields;
  for (int i = 0; table && i < DBFGetFieldCount(table.get()); ++i) {
    std::array<char, 16> name{};
    DBFGetFieldInfo(table.get(), i, name.data(), nullptr, nullptr);
    if (layer.wants(name.data())) fields.emplace_back(i, name.data());
  }
  const std::string code_page = encoding.empty() && !fields.empty() ? stated_encoding(path) : encoding;

  for (int record = 0; record < records; ++record) {
    if (table && DBFIsRecordDeleted(table.get(), record) != 0) continue;
    Feature feature{record};
    const std::unique_ptr<SHPObject, void (*)(SHPObject*)> shape(SHPReadObject(shapes.get(), record), SHPDestroyObject);
    if (!shape) layer.fail(feature, "the shape is damaged, or the file is cut short");
    add_shape(*shape, layer, feature);
    for (const auto& [index, name] : fields) {
      const char* value = DBFReadStringAttribute(table.get(), record, index);
      if (value == nullptr) layer.fail(feature, "the .dbf file is cut short");
      // A numeric field without a value is filled with stars.
      if (*value != '*') layer.set_field(feature, name, decode_text(value, path.string(), code_page).text);
    }
    layer.add(std::move(feature));
  }
  if (const auto file = companion(path, ".prj")) {
    layer.reference = parse_reference(decode_text(read_bytes(*file), file->string()).text);
  }
  return layer;
}

}  // namespace kluft::formats
