// A libFuzzer target for the readers that KLUFT_FUZZ_READER names: "case", "maps" or "logs". Within each, the format is
// told from the content. Any input must give a valid result or an InputError. GDAL is not loaded.

#include <cstdlib>
#include <fstream>

#include "case/file.hpp"
#include "formats/borehole_log.hpp"
#include "formats/catalog.hpp"
#include "formats/measured_curve.hpp"
#include "formats/network_file.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace {

using namespace kluft;

void require(bool condition) {
  if (!condition) std::abort();
}

/// In the working directory.
std::filesystem::path written(const char* name, std::string_view bytes) {
  std::ofstream(name, std::ios::binary) << bytes;
  return name;
}

void read_network(const std::filesystem::path& path) {
  const network::Network network = formats::read_network_file(path).network;
  for (const network::Trace& trace : network.traces) {
    require(polyline_length(trace.points) < infinity && trace.points.size() >= 2 &&
            trace.set < std::ssize(network.set_names));
  }
  for (const network::Fracture& fracture : network.fractures) {
    require(fracture.corners.size() >= 3 && fracture.properties.aperture.value_or(1) > 0);
    for (const Vec3 p : fracture.corners) require(norm(p) < infinity);
  }
}

/// An override, a line end, and the case.
void read_case(std::string_view bytes) {
  const std::string setting(formats::take_until(bytes, '\n'));
  const auto file =
      cases::CaseFile::parse(bytes, "case.toml", setting.empty() ? std::vector<std::string>() : std::vector{setting});
  const cases::CaseTable network = file.root().table("network");
  for (const cases::CaseTable& set : network.tables("sets")) {
    set.name_or("name", "set");
    set.integer_or("count", 1);
    set.table("length").choice("distribution", {"exponential", "erlang2"}, "erlang2");
  }
  if (network.has("box")) network.table("box").numbers("min");
  if (network.has("traces")) network.files("traces");
  if (file.root().has("domain")) file.root().table("domain").points("polygon");
  file.resolved_text();
}

/// Several files, with "@@@@" between them.
void write_parts(std::string_view bytes, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    const std::string_view part = bytes.substr(0, bytes.find("@@@@"));
    written(name, part);
    bytes.remove_prefix(std::min(bytes.size(), part.size() + 4));
  }
}

void read_borehole(std::string_view bytes) {
  write_parts(bytes, {"log.csv", "survey.csv", "domains.csv"});
  const auto unless_empty = [](const char* name) { return std::filesystem::is_empty(name) ? "" : name; };
  formats::read_borehole_log("log.csv", {unless_empty("survey.csv"), unless_empty("domains.csv")});
}

void read_events(std::string_view bytes) {
  for (const Vec3 p : formats::read_catalog(formats::Table::parse(bytes, "events")).events) require(norm(p) < infinity);
}

void read_curve(std::string_view bytes) {
  std::vector<std::string> notes;
  for (const Vec2 p : formats::read_measured_curve(written("curve", bytes), {}, "concentration", "kg/m3", notes))
    require(p.x >= 0);
}

template <class Read>
void attempt(Read read) {
  try {
    read();
  } catch (const InputError& error) {
    require(*error.what() != '\0');
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const reader = std::getenv("KLUFT_FUZZ_READER");
  const std::string_view bytes(data, size);
  const std::string_view group = reader == nullptr ? "maps" : reader;
  if (group == "case") attempt([&] { read_case(bytes); });
  if (group == "maps") {
    attempt([&] { read_network(written("map", bytes)); });
    attempt([&] { require(formats::read_area_file("map").rings().front().size() >= 3); });
  }
  if (group == "logs") {
    attempt([&] { read_events(bytes); });
    attempt([&] { read_borehole(bytes); });
    attempt([&] { read_curve(bytes); });
  }
  return 0;
}
