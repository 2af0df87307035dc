#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace kluft::formats {

/// A JSON value for output. Members keep their order; NaN and infinities are written as null.
///   json["nodes"]["x"] = 12;  json["lags"] = std::vector<double>{...};  json["sets"].push_back(set);
class Json {
 public:
  Json() = default;
  Json(bool value) : type_(Type::boolean), integer_(value) {}
  Json(double value) : type_(Type::number), number_(value) {}
  template <std::integral T>
  Json(T value) : type_(Type::integer), integer_(static_cast<std::int64_t>(value)) {}
  Json(std::string value) : type_(Type::text), text_(std::move(value)) {}
  Json(const char* value) : Json(std::string(value)) {}
  template <class T>
  Json(const std::vector<T>& values) : type_(Type::array), items_(values.begin(), values.end()) {}
  static Json object();
  static Json array();

  /// Adds the member if it is missing. The reference holds until this object's next member is added.
  Json& operator[](std::string_view key);
  void push_back(Json item);

  std::string dump() const;

 private:
  enum class Type { null, boolean, integer, number, text, array, object };
  friend struct JsonWriter;

  Type type_ = Type::null;
  std::int64_t integer_ = 0;
  double number_ = 0;
  std::string text_;
  std::vector<std::string> keys_;
  std::vector<Json> items_;
};

}  // namespace kluft::formats
