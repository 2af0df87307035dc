#include "store/record.hpp"

#include "core/vec.hpp"

namespace kluft::store {

void Record::set(const std::string& path, double value, std::string units) {
  arrays[path] = {{value}, {}, std::move(units)};
}

void Record::set(const std::string& path, std::vector<double> values, std::string units,
                 std::vector<Dimension> dimensions) {
  std::size_t size = 1;
  for (const Dimension& dimension : dimensions) size *= dimension.size;
  if (size != values.size()) throw std::logic_error(path + " does not have the size of its dimensions");
  arrays[path] = {std::move(values), std::move(dimensions), std::move(units)};
}

void Record::set_list(const std::string& path, std::vector<double> values, std::string units) {
  const Dimension own{path.substr(path.rfind('/') + 1), values.size()};
  set(path, std::move(values), std::move(units), {own});
}

void Record::set_rows(const std::string& path, std::vector<double> values, std::string units, std::size_t columns) {
  std::vector<Dimension> dimensions{{"row", values.size() / columns}};
  if (columns > 1) dimensions.push_back({"column", columns});
  set(path, std::move(values), std::move(units), std::move(dimensions));
  arrays[path].ragged = true;
}

void Record::merge(const std::string& prefix, Record other) {
  for (auto& [path, array] : other.arrays) arrays[prefix + path] = std::move(array);
  for (auto& [path, text] : other.texts) texts[prefix + path] = std::move(text);
  warnings.insert(warnings.end(), other.warnings.begin(), other.warnings.end());
}

double Record::scalar(const std::string& path) const {
  const auto found = arrays.find(path);
  return found != arrays.end() && found->second.dimensions.empty() ? found->second.values.front() : not_a_number;
}

Bytes serialize(const Record& record) {
  ByteWriter out;
  out.put<std::uint64_t>(record.arrays.size());
  for (const auto& [path, array] : record.arrays) {
    out.put(path);
    out.put(array.units);
    out.put(array.ragged);
    out.put<std::uint64_t>(array.dimensions.size());
    for (const Dimension& dimension : array.dimensions) {
      out.put(dimension.name);
      out.put<std::uint64_t>(dimension.size);
    }
    out.put(array.values);
  }
  out.put<std::uint64_t>(record.texts.size());
  for (const auto& [path, text] : record.texts) {
    out.put(path);
    out.put(text);
  }
  out.put(record.warnings);
  return out.bytes();
}

Record deserialize_record(std::string_view bytes) {
  ByteReader in(bytes);
  Record record;
  for (auto arrays = in.get<std::uint64_t>(); arrays > 0; --arrays) {
    Array& array = record.arrays[in.get<std::string>()];
    in.get(array.units);
    in.get(array.ragged);
    for (auto dimensions = in.get<std::uint64_t>(); dimensions > 0; --dimensions) {
      array.dimensions.push_back({in.get<std::string>(), in.get<std::uint64_t>()});
    }
    in.get(array.values);
  }
  for (auto texts = in.get<std::uint64_t>(); texts > 0; --texts) {
    in.get(record.texts[in.get<std::string>()]);
  }
  in.get(record.warnings);
  return record;
}

}  // namespace kluft::store
