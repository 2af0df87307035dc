#pragma once

#include "case/observations.hpp"
#include "case/thresholds.hpp"
#include "model/model.hpp"

namespace kluft::study {

/// What a case asks of its results. None of it changes a realization of `run`.
struct Questions {
  std::vector<cases::Threshold> thresholds;
  std::vector<cases::Observation> observations;
  std::vector<std::string> warnings;  ///< on reading them
};

/// Refuses any that names what the model does not give.
Questions read_questions(const cases::CaseFile& case_file, const model::Model& model);

}  // namespace kluft::study
