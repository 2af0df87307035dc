// kluft._core. Its signatures are in tools/kluft/_core.pyi, and users call the package's functions instead.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>

#include "api/locale.hpp"
#include "api/process.hpp"
#include "case/fluid.hpp"
#include "core/outcome.hpp"
#include "formats/network_builder.hpp"
#include "kluft/core/errors.hpp"
#include "study/single.hpp"

namespace kluft::python {
namespace {

namespace py = pybind11;
using store::Record;

template <class Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;

/// A file, or a text that stands in for one, with its overrides.
using Case = std::tuple<std::string, std::optional<std::string>, std::vector<std::string>>;

cases::CaseFile read_case(const Case& given) {
  const auto& [path, text, overrides] = given;
  return text ? cases::CaseFile::parse(*text, path, overrides) : cases::CaseFile::load(path, overrides);
}

/// A copy of a kluft.Network, which can be read without the interpreter's lock.
class Fractures {
 public:
  explicit Fractures(const py::object& network)
      : dimension_(network.attr("dimension").cast<int>()),
        points_(copy<double>(network.attr("points"))),
        counts_(copy<std::int64_t>(network.attr("point_count"))),
        ids_(copy<std::int64_t>(network.attr("id"))) {
    const auto properties = network.attr("properties").cast<py::dict>();
    for (std::size_t i = 0; i < formats::attribute_count; ++i) {
      const std::string name(formats::attribute_names()[i].aliases.front());
      if (properties.contains(name)) attributes_[i] = copy<double>(properties[name.c_str()]);
    }
  }

  /// Checked as a file's are.
  formats::NetworkFile build(const Fluid& fluid) const {
    formats::NetworkBuilder builder("fracture ", 1, fluid);
    std::size_t next = 0;
    for (std::size_t row = 0; row < counts_.size(); ++row) {
      formats::Entry entry{row, ids_.at(row)};
      for (std::size_t i = 0; i < attributes_.size(); ++i) {
        if (!attributes_[i].empty() && !std::isnan(attributes_[i].at(row))) entry.attributes[i] = attributes_[i][row];
      }
      std::vector<Vec2> trace;
      std::vector<Vec3> corners;
      for (std::int64_t i = 0; i < counts_[row]; ++i, next += dimension_) {
        if (dimension_ == 2) trace.push_back({points_.at(next), points_.at(next + 1)});
        if (dimension_ == 3) corners.push_back({points_.at(next), points_.at(next + 1), points_.at(next + 2)});
      }
      dimension_ == 2 ? builder.add_trace(entry, std::move(trace)) : builder.add_fracture(entry, std::move(corners));
    }
    return std::move(builder).finish("array", dimension_);
  }

  bool has_transmissivities() const { return !attributes_[formats::transmissivity].empty(); }

 private:
  template <class Number>
  static std::vector<Number> copy(const py::object& values) {
    const auto array = values.cast<Array<Number>>();
    return {array.data(), array.data() + array.size()};
  }

  int dimension_;
  std::vector<double> points_;
  std::vector<std::int64_t> counts_;
  std::vector<std::int64_t> ids_;
  std::array<std::vector<double>, formats::attribute_count> attributes_;
};

/// A message may quote a file of any encoding.
py::str to_text(const std::string& bytes) { return py::bytes(bytes).attr("decode")("utf-8", "replace"); }

py::tuple to_python(const Record& record) {
  py::dict arrays;
  for (const auto& [path, array] : record.arrays) {
    std::vector<std::size_t> shape;
    std::vector<std::string> dimensions;
    for (const auto& [name, size] : array.dimensions) {
      shape.push_back(size);
      dimensions.push_back(name);
    }
    arrays[to_text(path)] = py::make_tuple(dimensions, Array<double>(shape, array.values.data()), array.units);
  }
  py::dict texts;
  for (const auto& [path, text] : record.texts) texts[to_text(path)] = to_text(text);
  py::list warnings;
  for (const std::string& warning : record.warnings) warnings.append(to_text(warning));
  return py::make_tuple(arrays, texts, warnings);
}

/// Other Python threads run meanwhile, but only one is inside Kluft.
py::tuple compute(const std::function<Record()>& work) {
  static std::mutex inside;
  Record record;
  {
    const py::gil_scoped_release unlocked;
    const std::lock_guard alone(inside);
    const api::PlainLocale locale;
    record = work();
  }
  return to_python(record);
}

py::tuple generate(const Case& given, std::uint64_t realization, const std::optional<std::string>& section) {
  return compute([&] { return study::draw_network(read_case(given), realization, section); });
}

py::tuple simulate(const py::object& network, const Case& given, std::uint64_t realization,
                   const std::optional<std::string>& section, bool with_fields) {
  const Fractures fractures(network);
  return compute([&] {
    const cases::CaseFile case_file = read_case(given);
    const Fluid fluid = fractures.has_transmissivities() ? cases::read_fluid(case_file.root()) : Fluid();
    const formats::NetworkFile file = fractures.build(fluid);
    api::Process::prepare();
    return study::solve_network(case_file, file, realization, section, with_fields);
  });
}

void raise_own(std::exception_ptr thrown) {
  const auto raise = [](const char* name, const std::exception& error) {
    PyErr_SetObject(py::module_::import("kluft.errors").attr(name).ptr(), to_text(error.what()).ptr());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const NumericalError& error) {
    raise("NumericalError", error);
  } catch (const ResourceError& error) {
    raise("NumericalError", error);
  }
}

}  // namespace
}  // namespace kluft::python

PYBIND11_MODULE(_core, module) {
  pybind11::register_local_exception_translator(kluft::python::raise_own);
  module.def("generate", kluft::python::generate);
  module.def("simulate", kluft::python::simulate);
}
