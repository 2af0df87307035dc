#pragma once

#include <string>
#include <vector>

namespace kluft::test {

/// An ASCII text as it is, with the line ends of Windows and of old Macs, with a byte-order mark, and in UTF-16.
inline std::vector<std::string> saved_in_every_way(const std::string& text) {
  std::string windows;
  std::string mac;
  std::string wide = "\xFF\xFE";
  for (const char c : text) {
    windows += c == '\n' ? std::string("\r\n") : std::string(1, c);
    mac += c == '\n' ? '\r' : c;
  }
  for (const char c : windows) wide += {c, '\0'};
  return {text, windows, mac, "\xEF\xBB\xBF" + text, wide};
}

}  // namespace kluft::test
