#pragma once

/// The names on which the writer and the reader of result files agree; docs/results.md describes them.
namespace kluft::store::format {

inline constexpr int version = 1;

inline constexpr const char* realization = "realization";
inline constexpr const char* status = "realizations/status";
inline constexpr const char* reason = "realizations/reason";
inline constexpr const char* warnings = "realizations/warnings";
inline constexpr const char* shared_warnings = "warnings";
inline constexpr const char* provenance = "provenance/state";

/// The attribute that marks the datasets which came from a record, and its values.
inline constexpr const char* role = "kluft_role";
inline constexpr const char* shared = "shared";
inline constexpr const char* per_realization = "realization";
inline constexpr const char* ragged = "ragged";
/// The attribute with the record's own names for the dimensions, each followed by a slash.
inline constexpr const char* dimensions = "kluft_dimensions";

inline constexpr const char* start_suffix = "_start";
inline constexpr const char* count_suffix = "_count";

}  // namespace kluft::store::format
