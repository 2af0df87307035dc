#include "kluft/io/result.hpp"

#include "store/result_file.hpp"

namespace kluft {

struct Result::State {
  store::ResultFile file;
};

Result::Result(const std::string& path) : state_(std::make_shared<State>(State{store::ResultFile(path)})) {}

Dataset Result::read(const std::string& path) const {
  store::Array array = state_->file.read(path);
  Dataset dataset{std::move(array.values), {}, array.units};
  for (const store::Dimension& dimension : array.dimensions) dataset.shape.push_back(dimension.size);
  return dataset;
}

}  // namespace kluft
