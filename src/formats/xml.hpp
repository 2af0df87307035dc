#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace kluft::formats {

inline constexpr int max_xml_depth = 200;

struct XmlElement {
  std::string_view name;  ///< without its prefix
  std::size_t line = 0;
  const char** attributes = nullptr;  ///< names and values in turn, and then null

  /// Prefixes do not count. Empty if there is none.
  std::string_view attribute(std::string_view wanted) const;
};

class XmlVisitor {
 public:
  virtual ~XmlVisitor() = default;
  virtual void open(const XmlElement& element) = 0;
  /// `text` is what stands between the last tag and this one.
  virtual void close(std::string_view name, std::string_view text) = 0;
};

/// Reads decoded text, and opens no other file: a document that declares entities is refused. `name` is for errors.
void parse_xml(std::string_view text, const std::string& name, XmlVisitor& visitor);

/// The name of the root element, in lower case and without its prefix. Empty if the text is not XML.
std::string xml_root(std::string_view text);

/// From the end of the declaration on, whose encoding no longer holds once the text is decoded.
std::string_view after_xml_declaration(std::string_view text);

}  // namespace kluft::formats
