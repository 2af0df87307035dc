#pragma once

#include <any>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/range.hpp"

namespace kluft::cases {

inline constexpr int current_edition = 2;

/// A view of one table of a case; a missing table reads as empty. Every getter throws an InputError that names the
/// file, line, key and cause, marks the key as used, and notes its value or default in the resolved case.
/// A number may be text with a unit; it is returned and noted in the unit that keys/*.keys list for its key.
class CaseTable {
 public:
  /// Whose defaults hold: 1 for those of release 0.1, else `current_edition`. The same for every table of a case.
  int edition() const;

  /// The same table, in which `unit` stands for the `*` in the listed units of its keys and those below.
  CaseTable in_unit(std::string_view unit) const;

  bool empty() const;
  bool has(std::string_view key) const;
  bool is_table(std::string_view key) const;
  bool is_array(std::string_view key) const;
  bool is_array_of_arrays(std::string_view key) const;
  /// The length of an array, or of its first row if it has rows; 0 for anything else.
  std::size_t width(std::string_view key) const;
  bool is_text(std::string_view key) const;
  /// Text, but not a number with a unit.
  bool is_word(std::string_view key) const;

  double number(std::string_view key, Range range = {}) const;
  double number_or(std::string_view key, double fallback, Range range = {}) const;
  std::optional<double> maybe_number(std::string_view key, Range range = {}) const;
  std::int64_t integer(std::string_view key, Range range = {}) const;
  std::int64_t integer_or(std::string_view key, std::int64_t fallback, Range range = {}) const;
  bool flag_or(std::string_view key, bool fallback) const;
  std::string text(std::string_view key) const;
  std::string text_or(std::string_view key, std::string_view fallback) const;
  /// One of `options`, matched in any letter case and with - or _; required if `fallback` is empty.
  std::string choice(std::string_view key, const std::vector<std::string_view>& options,
                     std::string_view fallback = {}) const;
  /// A name that can stand in a result file's paths: not empty, with no slash or control character.
  std::string name_or(std::string_view key, std::string_view fallback) const;
  /// An existing file, relative to the case file. It becomes one of the case's inputs.
  std::filesystem::path file(std::string_view key) const;
  /// One such file, or an array of them.
  std::vector<std::filesystem::path> files(std::string_view key) const;

  /// Exactly `count` numbers, or any number of them if it is 0.
  std::vector<double> numbers(std::string_view key, std::size_t count = 0, Range range = {}) const;
  /// An array of arrays of `columns` numbers each.
  std::vector<std::vector<double>> rows(std::string_view key, std::size_t columns) const;
  std::vector<std::string> texts(std::string_view key) const;
  Vec2 vec2(std::string_view key) const;
  Vec3 vec3(std::string_view key) const;
  std::vector<Vec2> points(std::string_view key) const;

  CaseTable table(std::string_view key) const;
  /// An array of tables; none if the key is missing.
  std::vector<CaseTable> tables(std::string_view key) const;

  /// The tables under one whose keys are the case's own, as those of [uncertain] are, by those keys.
  std::map<std::string, CaseTable> tables_by_key(std::string_view key) const;

  /// A place for what was read from the key's file, which the copies of a case share.
  std::any& kept(std::string_view key) const;

  /// "wall.toml:12" or "--set seed=2".
  const std::string& origin() const;
  /// Throws an InputError at the key's line, or at the table's own if the key is empty or missing.
  [[noreturn]] void fail(std::string_view key, std::string_view cause) const;

  struct Place;

 private:
  friend class CaseFile;
  explicit CaseTable(std::shared_ptr<const Place> place) : place_(std::move(place)) {}
  std::shared_ptr<const Place> place_;
};

/// The listed unit of a key that is named as for `--set`, for CaseTable::in_unit. Empty if it has none.
std::string unit_of_key(std::string_view path);

/// A TOML case with its `--set key=value` overrides. Loading refuses any key that keys/*.keys do not list, and names
/// the nearest.
class CaseFile {
 public:
  static CaseFile load(const std::filesystem::path& path, const std::vector<std::string>& overrides = {});
  /// As if `text` stood in a file at `path`, which need not exist.
  static CaseFile parse(std::string_view text, const std::filesystem::path& path,
                        const std::vector<std::string>& overrides = {});

  /// Sets the edition, unless the case names its own. Call it before anything is read.
  void assume_edition(int edition) const;

  /// Puts a number at a key that is named as for `--set`, as if it stood at `origin`, and returns the key with indices
  /// in place of names. It refuses to do so twice. Only the root stays valid among the tables taken before.
  std::string set(std::string_view key, double value, const std::string& origin) const;
  /// A copy with other numbers at keys that `set` has returned.
  CaseFile with(const std::map<std::string, double>& values) const;

  CaseTable root() const;
  const std::filesystem::path& path() const;
  /// Refuses a key that nothing read although its top-level table was opened: it would be ignored silently.
  void reject_unused(std::string_view except_table = {}) const;

  /// What was assumed in reading the units so far.
  std::vector<std::string> warnings() const;
  /// Every value read so far, defaults included, as TOML text by dotted key ("network.sets.0.p32").
  std::map<std::string, std::string> resolved_values() const;
  /// The case with its overrides and the defaults read so far, as a TOML document that loads again.
  std::string resolved_text() const;
  /// The files named by the keys read so far, by dotted key.
  std::map<std::string, std::filesystem::path> inputs() const;

  struct State;

 private:
  explicit CaseFile(std::shared_ptr<State> state) : state_(std::move(state)) {}
  std::shared_ptr<State> state_;
};

}  // namespace kluft::cases
