#pragma once

#include "study/study.hpp"

namespace kluft::study {

// Each is a StudyFactory.
Study ensemble_study(const cases::CaseFile& case_file, bool with_fields);
Study convergence_study(const cases::CaseFile& case_file, bool with_fields);
Study generate_study(const cases::CaseFile& case_file, bool with_fields);
Study connectivity_study(const cases::CaseFile& case_file, bool with_fields);
Study calibrate_study(const cases::CaseFile& case_file, bool with_fields);
Study seismic_study(const cases::CaseFile& case_file, bool with_fields);
Study infer_study(const cases::CaseFile& case_file, bool with_fields);
Study validate_study(const cases::CaseFile& case_file, bool with_fields);

/// By the name that result files give as their kind. Throws an InputError if there is none.
Kind find_kind(const std::string& name);

}  // namespace kluft::study
