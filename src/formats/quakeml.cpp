#include <fmt/format.h>

#include <algorithm>

#include "formats/records.hpp"
#include "formats/text.hpp"
#include "formats/xml.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

class QuakeMlReader : public XmlVisitor {
 public:
  explicit QuakeMlReader(const std::string& name) : name_(name) {}

  void open(const XmlElement& element) override {
    path_.emplace_back(lower_case(element.name));
    if (is_at({"eventparameters", "event"})) event_ = {.line = element.line};
    if (is_at({"event", "origin"}))
      event_.origins.push_back({std::string(trimmed(element.attribute("publicID"))), element.line});
  }

  void close(std::string_view /*name*/, std::string_view text) override {
    if (!event_.origins.empty()) {
      if (is_at({"event", "origin", "longitude", "value"})) event_.origins.back().longitude = text;
      if (is_at({"event", "origin", "latitude", "value"})) event_.origins.back().latitude = text;
      if (is_at({"event", "origin", "depth", "value"})) event_.origins.back().depth = text;
    }
    if (is_at({"event", "preferredoriginid"})) event_.preferred = text;
    if (is_at({"event", "type"})) event_.is_withdrawn = lower_case(text) == "not existing";
    if (is_at({"eventparameters", "event"})) add_event();
    path_.pop_back();
  }

  Records finish() && {
    const auto note = [&](const char* what, const Tally& tally) {
      if (tally.count == 0) return;
      records_.notes.push_back(fmt::format("{}: {} (first at line {})", what, tally.count, tally.first_line));
    };
    note("events of the type \"not existing\" skipped", withdrawn_);
    note("events placed at their last origin, for want of a preferred one", undecided_);
    return std::move(records_);
  }

 private:
  struct Origin {
    std::string id;
    std::size_t line = 0;
    std::string longitude;
    std::string latitude;
    std::string depth;
  };
  struct Event {
    std::size_t line = 0;
    std::vector<Origin> origins;
    std::string preferred;
    bool is_withdrawn = false;
  };
  struct Tally {
    std::size_t count = 0;
    std::size_t first_line = 0;

    void add(std::size_t line) {
      if (++count == 1) first_line = line;
    }
  };

  bool is_at(std::initializer_list<std::string_view> tail) const {
    return path_.size() >= tail.size() && std::equal(tail.begin(), tail.end(), path_.end() - std::ssize(tail));
  }

  void add_event() {
    if (event_.is_withdrawn) return withdrawn_.add(event_.line);
    if (records_.cells.rows().size() == max_events) {
      throw InputError(fmt::format("{}:{}: more than the limit of {} events", name_, event_.line, max_events));
    }
    std::vector<Origin>& origins = event_.origins;
    if (origins.empty()) origins.push_back({.line = event_.line});
    auto origin = std::find_if(origins.begin(), origins.end(),
                               [&](const Origin& each) { return !each.id.empty() && each.id == event_.preferred; });
    if (origin == origins.end()) {
      if (origins.size() > 1) undecided_.add(event_.line);
      --origin;
    }
    records_.cells.add_row(origin->line, {origin->longitude, origin->latitude, origin->depth});
    event_ = {};
  }

  const std::string& name_;
  Records records_{{"longitude", "latitude", "depth"}, {"deg", "deg", "m"}, 1};
  std::vector<std::string> path_;
  Event event_;
  Tally withdrawn_;
  Tally undecided_;
};

}  // namespace

Records read_quakeml(std::string_view text, const std::string& name) {
  QuakeMlReader reader(name);
  parse_xml(text, name, reader);
  return std::move(reader).finish();
}

}  // namespace kluft::formats
