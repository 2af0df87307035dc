#include "study/records.hpp"

namespace kluft::study {

Record to_record(const cases::Notes& notes) { return {.texts = notes.texts, .warnings = notes.warnings}; }

Record to_record(const analysis::DirectionStatistics& statistics) {
  Record record;
  const auto set = [&](const std::string& name, const std::vector<double>& values, const char* units,
                       const std::string& dimension) {
    if (!values.empty()) record.set(name, values, units, {{dimension, values.size()}});
  };
  if (const auto p = statistics.p) {
    record.set("p", *p, "1");
    record.set("variance", *p * (1 - *p), "1");
  }
  std::vector<double> lags(statistics.variogram.size());
  for (std::size_t i = 0; i < lags.size(); ++i) lags[i] = static_cast<double>(i + 1) * statistics.scanlines.distance;
  set("lag", lags, "m", "lag");
  set("variogram", statistics.variogram, "1", "lag");
  set("fracture_neighbourhood", statistics.fracture_neighbourhood, "1", "neighbour");
  set("matrix_neighbourhood", statistics.matrix_neighbourhood, "1", "neighbour");
  std::vector<double> positions;
  std::vector<double> shares;
  for (const Vec2 point : statistics.profile) {
    positions.push_back(point.x);
    shares.push_back(point.y);
  }
  set("position", positions, "m", "position");
  set("profile", shares, "1", "position");
  set("spacing", statistics.spacing, "m", "spacing_quantile");
  set("trace_length", statistics.trace_length, "m", "length_quantile");
  return record;
}

void add_history(const anneal::History& history, Record& record, const std::string& units) {
  Record own;
  own.set("initial_objective", history.initial_objective, units);
  own.set("final_objective", history.final_objective, units);
  own.set("steps", static_cast<double>(history.steps()), "1");
  own.set("moves", history.moves(), "1");
  own.texts["stop_reason"] = history.stop_reason;

  own.set_rows("history/temperature", history.temperature, units, history.rungs);
  own.set_rows("history/objective", history.objective, units, history.rungs);
  own.set_rows("history/acceptance", history.acceptance, "1", history.rungs);
  own.set_rows("history/best_objective", history.best, units);
  if (!history.swap_rate.empty()) {
    own.set_rows("history/swap_rate", history.swap_rate, "1", history.rungs - 1);
    own.set("round_trips", static_cast<double>(history.round_trips), "1");
  }

  const std::size_t terms = history.term_names.size();
  for (std::size_t term = 0; term < terms; ++term) {
    std::vector<double> column;
    for (std::size_t at = term; at < history.terms.size(); at += terms) column.push_back(history.terms[at]);
    own.set_rows("history/terms/" + history.term_names[term], std::move(column), "1");
  }
  for (std::size_t move = 0; move < history.move_names.size(); ++move) {
    own.set("proposed/" + history.move_names[move], history.proposed[move], "1");
    own.set("accepted/" + history.move_names[move], history.accepted[move], "1");
  }
  record.merge("annealing/", std::move(own));
}

}  // namespace kluft::study
