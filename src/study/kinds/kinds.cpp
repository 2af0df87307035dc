#include "study/kinds/kinds.hpp"

#include "kluft/core/errors.hpp"

namespace kluft::study {

Kind find_kind(const std::string& name) {
  static const std::map<std::string, StudyFactory> factories{
      {"run", ensemble_study},        {"converge", convergence_study},
      {"generate", generate_study},   {"connectivity", connectivity_study},
      {"calibrate", calibrate_study}, {"seismic", seismic_study},
      {"validate", validate_study},   {"infer", infer_study}};
  const auto found = factories.find(name);
  if (found == factories.end()) throw InputError("this Kluft has no study `" + name + '`');
  return {name, found->second};
}

}  // namespace kluft::study
