#include "formats/json.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace kluft::formats {

struct JsonWriter {
  static nlohmann::ordered_json convert(const Json& value) {
    nlohmann::ordered_json out;
    switch (value.type_) {
      case Json::Type::null:
        break;
      case Json::Type::boolean:
        return value.integer_ != 0;
      case Json::Type::integer:
        return value.integer_;
      case Json::Type::number:
        return value.number_;
      case Json::Type::text:
        return value.text_;
      case Json::Type::array:
        out = nlohmann::ordered_json::array();
        for (const Json& item : value.items_) out.push_back(convert(item));
        break;
      case Json::Type::object:
        out = nlohmann::ordered_json::object();
        for (std::size_t i = 0; i < value.keys_.size(); ++i) out[value.keys_[i]] = convert(value.items_[i]);
        break;
    }
    return out;
  }
};

Json Json::object() {
  Json value;
  value.type_ = Type::object;
  return value;
}

Json Json::array() { return std::vector<Json>{}; }

Json& Json::operator[](std::string_view key) {
  if (type_ != Type::object) *this = object();
  const auto found = std::find(keys_.begin(), keys_.end(), key);
  if (found != keys_.end()) return items_[found - keys_.begin()];
  keys_.emplace_back(key);
  return items_.emplace_back();
}

void Json::push_back(Json item) {
  if (type_ != Type::array) *this = array();
  items_.push_back(std::move(item));
}

std::string Json::dump() const {
  return JsonWriter::convert(*this).dump(2, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace kluft::formats
