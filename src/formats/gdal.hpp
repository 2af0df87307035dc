#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/vec.hpp"

namespace kluft::formats::gdal {

// GDAL takes longer to load than a small job takes to run, so only the module in src/gdal links it. This is what that
// module offers. Every failure is an InputError.

struct Source {
  struct File {
    std::string extension;
    std::string bytes;
  };
  std::string name;    ///< for messages
  std::string driver;  ///< the only one that may open it
  /// GDAL gets these in its own memory, the main one first, so it never interprets a user's path.
  std::vector<File> files;
  /// Instead of `files`, for what must be read in place: the absolute path of a regular file.
  std::string path;
};

struct LayerInfo {
  std::string name;
  std::string type;    ///< of its geometry, in lower case
  std::string system;  ///< its coordinate system as well-known text; may be empty
  std::vector<std::string> fields;
  bool may_have_lines = false;
  bool may_have_polygons = false;
};

/// Arcs are cut into chords of 4° at most.
struct Shapes {
  std::vector<std::vector<Vec2>> lines;
  std::vector<std::vector<Vec2>> rings;  ///< outlines and holes alike
  bool has_heights = false;
};

struct Row {
  std::int64_t number = 0;
  Shapes shapes;
  std::vector<std::string> values;  ///< by field; numbers have all their digits
};

class Dataset {
 public:
  virtual ~Dataset() = default;
  virtual std::vector<LayerInfo> layers() = 0;
  virtual void start(std::size_t layer) = 0;
  /// False after the layer's last row.
  virtual bool next(Row& row) = 0;
  /// The first thing that GDAL has warned of, or nothing.
  virtual std::string warning() const = 0;
};

class Library {
 public:
  virtual ~Library() = default;
  virtual std::unique_ptr<Dataset> open(Source source) const = 0;
  /// The members of a zip archive whose names end in `extension`. More than `limit` bytes in all are refused.
  virtual std::vector<std::string> unpack(Source archive, const std::string& extension, std::size_t limit) const = 0;
  /// False if it is not valid.
  virtual bool parse_geometry(const std::string& well_known_text, Shapes& shapes) const = 0;

  // A system is well-known text, or a code such as "EPSG:32632". Eastings and longitudes come first.

  /// As well-known text; empty if it is not known.
  virtual std::string describe(const std::string& system) const = 0;
  /// False if a system is not known or a point lies outside it. The points are then spoilt.
  virtual bool transform(const std::string& from, const std::string& to, std::span<Vec2> points) const = 0;
};

/// Loads the module on the first call.
const Library& library();

}  // namespace kluft::formats::gdal
