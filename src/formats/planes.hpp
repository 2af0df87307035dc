#pragma once

#include "core/vec.hpp"
#include "formats/angles.hpp"
#include "formats/table.hpp"

namespace kluft::formats {

/// What a table of angles cannot say itself.
struct AngleConventions {
  double declination = 0;  ///< degrees east; added to every azimuth whose label does not call it true
  bool left_hand = false;  ///< a plane dips to the left of its strike
};

/// The columns of a table that give planes: dip with dip direction or strike, in two columns or in one; or a pole's
/// trend and plunge.
class PlaneColumns {
 public:
  static std::optional<PlaneColumns> find(const Table& table, const AngleConventions& conventions = {});

  /// Nothing if a cell is empty. Angles out of range are an error.
  std::optional<Vec3> pole(const Table& table, std::size_t row) const;
  /// What was assumed about the columns, for the user.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  enum class Bearing { dip_direction, strike, trend };
  /// A column, or what stands before (part 1) or after (part 2) the slash in it.
  struct Field {
    Column column;
    int part = 0;
  };
  PlaneColumns(Bearing kind, Field bearing, Field slope)
      : kind_(kind), bearing_(std::move(bearing)), slope_(std::move(slope)) {}

  static std::optional<PlaneColumns> find_apart(const Table& table);
  static std::optional<PlaneColumns> find_together(const Table& table);
  static std::string_view text(const Table& table, std::size_t row, const Field& field);
  static LoggedAngle angle(const Table& table, std::size_t row, const Field& field);
  std::optional<double> dip_side(const Table& table, std::size_t row) const;
  void survey_rows(const Table& table);

  Bearing kind_;
  Field bearing_;
  Field slope_;
  std::optional<Column> side_;  ///< the compass point towards which the plane dips
  AngleConventions conventions_;
  bool dips_are_negative_ = false;
  std::vector<std::string> notes_;
};

/// An angle from a cell that may be empty, or hold a no-data code (±999, ±999.25, ±9999), or be written as loggers do.
/// Another outside [low, high] is an error.
std::optional<double> angle_within(const Table& table, std::size_t row, const Column& column, double low, double high);

/// Adds a note if a column of slopes has no unit and never passes π/2, as it would not in radians.
void doubt_degrees(const Table& table, const Column& column, std::vector<std::string>& notes);

/// What to add to a column of azimuths. A magnetic one without a declination gets a note.
double declination_for(const Column& column, const AngleConventions& conventions, std::vector<std::string>& notes);

}  // namespace kluft::formats
