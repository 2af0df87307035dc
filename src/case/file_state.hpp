#pragma once

#include <set>

#include "case/file.hpp"
#include "case/file_tree.hpp"

namespace kluft::cases {

/// What a case shares with the views of its tables.
struct CaseFile::State {
  std::filesystem::path path;
  CaseNode root;
  std::set<std::string, std::less<>> opened;  ///< top-level tables
  std::map<std::string, CaseNode> resolved;   ///< every value read, and every default taken
  std::map<std::string, std::filesystem::path> inputs;
  std::map<std::string, std::string> warnings;  ///< by key
  int edition = current_edition;
  std::map<std::string, std::string> varied;  ///< the origin of each key that has been set
  std::shared_ptr<std::map<std::string, std::any>> kept = std::make_shared<std::map<std::string, std::any>>();
};

}  // namespace kluft::cases
