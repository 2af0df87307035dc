#include "store/layout.hpp"

#include <algorithm>

namespace kluft::store {

std::size_t element_count(std::span<const Dimension> dimensions) {
  std::size_t count = 1;
  for (const Dimension& dimension : dimensions) count *= dimension.size;
  return count;
}

std::pair<std::string, std::string> split_path(const std::string& path) {
  const std::size_t name = path.rfind('/') + 1;
  return {path.substr(0, name), path.substr(name)};
}

void Layout::add(const Record& record) {
  for (const auto& [path, array] : record.arrays) {
    auto found = fields.find(path);
    if (found == fields.end()) found = fields.emplace(path, Field{array.dimensions, array.units}).first;
    Field& field = found->second;
    const std::vector<Dimension>& shape = array.dimensions;
    const auto same_size = [](const Dimension& a, const Dimension& b) { return a.size == b.size; };
    if (shape.size() != field.dimensions.size() ||
        (!shape.empty() && !std::equal(shape.begin() + 1, shape.end(), field.dimensions.begin() + 1, same_size))) {
      throw std::logic_error(path + " has different shapes in different realizations");
    }
    if (shape.empty()) continue;
    field.ragged = field.ragged || array.ragged || !same_size(shape.front(), field.dimensions.front());
    field.rows += shape.front().size;
  }
  for (const auto& [path, text] : record.texts) texts.insert(path);
}

}  // namespace kluft::store
