#include "exports/grid.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <ostream>

#include "kluft/core/errors.hpp"

namespace kluft::exports {
namespace {

constexpr bool little_endian = std::endian::native == std::endian::little;

std::vector<double> coordinates(const Grid& grid) {
  std::vector<double> values;
  values.reserve(3 * grid.points.size());
  for (const Vec3 p : grid.points) values.insert(values.end(), {p.x, p.y, p.z});
  return values;
}

void write_base64(std::ostream& out, std::span<const unsigned char> bytes) {
  constexpr std::size_t groups = 4096;
  std::array<unsigned char, 4 * groups + 1> text{};
  for (std::size_t at = 0; at < bytes.size(); at += 3 * groups) {
    const int size =
        EVP_EncodeBlock(text.data(), &bytes[at], static_cast<int>(std::min(3 * groups, bytes.size() - at)));
    out << std::string(text.begin(), text.begin() + size);
  }
}

template <class T>
void append_bytes(const T& value, std::vector<unsigned char>& bytes) {
  const auto parts = std::bit_cast<std::array<unsigned char, sizeof(T)>>(value);
  for (const unsigned char part : parts) bytes.push_back(part);
}

template <class T>
void write_array(std::ostream& out, std::string_view type, std::string_view name, const std::vector<T>& values,
                 std::size_t components = 1) {
  std::vector<unsigned char> bytes;
  append_bytes<std::uint64_t>(values.size() * sizeof(T), bytes);
  for (const T value : values) append_bytes(value, bytes);
  out << fmt::format(R"(<DataArray type="{}" Name="{}"{} format="binary">)", type, name,
                     components > 1 ? fmt::format(R"( NumberOfComponents="{}")", components) : "");
  write_base64(out, bytes);
  out << "</DataArray>\n";
}

template <class Stored, class T>
void write_big_endian(std::ostream& out, const std::vector<T>& values) {
  for (const T value : values) {
    auto bytes = std::bit_cast<std::array<char, sizeof(Stored)>>(static_cast<Stored>(value));
    if (little_endian) std::reverse(bytes.begin(), bytes.end());
    out.write(bytes.data(), bytes.size());
  }
  out << '\n';
}

void write_legacy_data(std::ostream& out, std::string_view kind, std::size_t count,
                       const std::vector<Grid::Data>& arrays) {
  if (arrays.empty()) return;
  out << fmt::format("{} {}\nFIELD FieldData {}\n", kind, count, arrays.size());
  for (const Grid::Data& data : arrays) {
    out << fmt::format("{} {} {} double\n", data.name, data.components, count);
    write_big_endian<double>(out, data.values);
  }
}

void open_xml(std::ostream& out, std::string_view type) {
  out << "<?xml version=\"1.0\"?>\n"
      << fmt::format(R"(<VTKFile type="{}" version="1.0" byte_order="{}Endian" header_type="UInt64">)", type,
                     little_endian ? "Little" : "Big")
      << "\n<" << type << ">\n";
}

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const bool special = std::string_view("<>&\"\n\t").find(c) != std::string_view::npos;
    escaped += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return escaped;
}

}  // namespace

void write_vtu(std::ostream& out, const Grid& grid) {
  open_xml(out, "UnstructuredGrid");
  out << fmt::format(R"(<Piece NumberOfPoints="{}" NumberOfCells="{}">)", grid.points.size(), grid.shapes.size());
  out << "\n<Points>\n";
  write_array(out, "Float64", "Points", coordinates(grid), 3);
  out << "</Points>\n<Cells>\n";
  write_array(out, "Int64", "connectivity", grid.corners);
  write_array(out, "Int64", "offsets", grid.ends);
  write_array(out, "UInt8", "types", grid.shapes);
  out << "</Cells>\n<PointData>\n";
  for (const Grid::Data& data : grid.point_data) write_array(out, "Float64", data.name, data.values, data.components);
  out << "</PointData>\n<CellData>\n";
  for (const Grid::Data& data : grid.cell_data) write_array(out, "Float64", data.name, data.values, data.components);
  out << "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

void write_legacy_vtk(std::ostream& out, const Grid& grid) {
  const std::size_t count = grid.shapes.size();
  if (count + grid.corners.size() > std::numeric_limits<std::int32_t>::max()) {
    throw InputError("a legacy VTK file holds at most 2^31 cells and corners");
  }
  std::vector<std::int64_t> cells;
  std::int64_t begin = 0;
  for (const std::int64_t end : grid.ends) {
    cells.push_back(end - begin);
    for (; begin < end; ++begin) cells.push_back(grid.corners[begin]);
  }
  out << "# vtk DataFile Version 4.2\nKluft\nBINARY\nDATASET UNSTRUCTURED_GRID\n";
  out << fmt::format("POINTS {} double\n", grid.points.size());
  write_big_endian<double>(out, coordinates(grid));
  out << fmt::format("CELLS {} {}\n", count, cells.size());
  write_big_endian<std::int32_t>(out, cells);
  out << fmt::format("CELL_TYPES {}\n", count);
  write_big_endian<std::int32_t>(out, grid.shapes);
  write_legacy_data(out, "POINT_DATA", grid.points.size(), grid.point_data);
  write_legacy_data(out, "CELL_DATA", count, grid.cell_data);
}

void write_pvd(std::ostream& out, std::span<const double> times, std::span<const std::string> files) {
  open_xml(out, "Collection");
  for (std::size_t i = 0; i < times.size(); ++i) {
    out << fmt::format(R"(<DataSet timestep="{}" part="0" file="{}"/>)", times[i], xml_text(files[i])) << '\n';
  }
  out << "</Collection>\n</VTKFile>\n";
}

}  // namespace kluft::exports
