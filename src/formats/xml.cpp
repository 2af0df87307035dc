#include "formats/xml.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <memory>

#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

class XmlParser {
 public:
  XmlParser(const std::string& name, XmlVisitor& visitor) : name_(name), visitor_(visitor) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_open, on_close);
    XML_SetCharacterDataHandler(parser_.get(), on_text);
    XML_SetEntityDeclHandler(parser_.get(), on_entity);
    XML_SetSkippedEntityHandler(parser_.get(), on_unknown_entity);
  }

  void parse(std::string_view text) {
    const std::string_view body = after_xml_declaration(text);
    lines_before_ = std::count(text.data(), body.data(), '\n');
    const XML_Status status = XML_Parse(parser_.get(), body.data(), static_cast<int>(body.size()), XML_TRUE);
    if (thrown_) std::rethrow_exception(thrown_);
    if (status != XML_STATUS_OK) {
      fail(fmt::format("not valid XML: {}", XML_ErrorString(XML_GetErrorCode(parser_.get()))));
    }
  }

 private:
  /// An exception must not pass through Expat, which is C.
  template <class Step>
  static void guarded(void* data, Step step) {
    auto& self = *static_cast<XmlParser*>(data);
    if (self.thrown_) return;
    try {
      step(self);
    } catch (...) {
      self.thrown_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  static void on_open(void* data, const char* name, const char** attributes) {
    guarded(data, [&](XmlParser& self) {
      if (++self.depth_ > max_xml_depth) self.fail(fmt::format("the XML is nested more than {} deep", max_xml_depth));
      self.text_.clear();
      self.visitor_.open({local_name(name), self.line(), attributes});
    });
  }

  static void on_close(void* data, const char* name) {
    guarded(data, [&](XmlParser& self) {
      --self.depth_;
      self.visitor_.close(local_name(name), trimmed(self.text_));
      self.text_.clear();
    });
  }

  static void on_text(void* data, const char* text, int length) {
    guarded(data, [&](XmlParser& self) { self.text_.append(text, length); });
  }

  static void on_entity(void* data, const char* name, int is_parameter, const char* value, int length,
                        const char* /*base*/, const char* /*system_id*/, const char* /*public_id*/,
                        const char* /*notation*/) {
    guarded(data, [&](XmlParser& self) {
      // Illustrator abbreviates the names of its namespaces so. They are short plain text, and are never opened.
      const std::string_view text(value, value != nullptr ? length : 0);
      const bool is_namespace = is_parameter == 0 && std::string_view(name).starts_with("ns_") && text.size() < 100 &&
                                text.starts_with("http://") && text.find_first_of("&<%") == std::string_view::npos;
      if (!is_namespace) self.refuse_entity(name);
    });
  }

  static void on_unknown_entity(void* data, const char* name, int /*is_parameter*/) {
    guarded(data, [&](XmlParser& self) { self.refuse_entity(name); });
  }

  std::size_t line() const { return lines_before_ + XML_GetCurrentLineNumber(parser_.get()); }
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line(), cause));
  }
  [[noreturn]] void refuse_entity(std::string_view entity) const {
    fail(fmt::format("the file has the XML entity {}, and entities are never followed; save it without",
                     excerpt(entity)));
  }

  const std::string& name_;
  XmlVisitor& visitor_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate("UTF-8"), XML_ParserFree};
  std::exception_ptr thrown_;
  std::string text_;
  std::size_t lines_before_ = 0;
  int depth_ = 0;
};

}  // namespace

std::string_view XmlElement::attribute(std::string_view wanted) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == wanted) return pair[1];
  }
  return {};
}

void parse_xml(std::string_view text, const std::string& name, XmlVisitor& visitor) {
  XmlParser(name, visitor).parse(text);
}

std::string xml_root(std::string_view text) {
  text = trimmed(text.substr(0, 1 << 16));
  if (!text.starts_with('<')) return "";
  // A table's header may start with a bracket too, as in "<X> <Y>".
  const bool is_tagged = text.find("</") != std::string_view::npos || text.find("/>") != std::string_view::npos;
  if (!is_tagged && !text.starts_with("<?xml") && text.find("xmlns") == std::string_view::npos) return "";
  while (text.starts_with("<?") || text.starts_with("<!")) {
    const std::size_t end = text.starts_with("<!--") ? text.find("-->") : 1;
    text.remove_prefix(std::min(text.find('<', end), text.size()));
  }
  if (text.empty()) return "xml";
  return lower_case(local_name(text.substr(1, text.find_first_of(" \t\n/>", 1) - 1)));
}

std::string_view after_xml_declaration(std::string_view text) {
  const std::string_view body = trimmed(text);
  const std::size_t end = body.starts_with("<?xml ") ? body.find("?>") : std::string_view::npos;
  return end == std::string_view::npos ? body : body.substr(end + 2);
}

}  // namespace kluft::formats
