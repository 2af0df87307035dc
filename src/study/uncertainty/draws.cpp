#include "study/uncertainty/draws.hpp"

#include <fmt/format.h>

#include "case/network.hpp"
#include "kluft/core/errors.hpp"
#include "statistics/sobol.hpp"

namespace kluft::study {
namespace {

/// Whether two keys are read together, as the min and max of one law or the two ends of a well are.
bool share_a_table(const cases::VariedKey& a, const cases::VariedKey& b) {
  return a.indexed.substr(0, a.indexed.rfind('.')) == b.indexed.substr(0, b.indexed.rfind('.'));
}

class DrawnSource final : public NetworkSource {
 public:
  DrawnSource(Draws draws, std::unique_ptr<NetworkSource> medians)
      : draws_(std::move(draws)), medians_(std::move(medians)) {
    draws_.check([&](const cases::CaseTable& root, bool sets_differ) {
      if (sets_differ) medians_->with_sets(root);
    });
  }

  network::Network realize(std::uint64_t realization, Team& team, Record& record) const override {
    draws_.store(draws_.of(realization), record);
    return source_of(realization)->realize(realization, team, record);
  }
  network::Network pilot_network(std::uint64_t realization) const override {
    return source_of(realization)->pilot_network(realization);
  }
  Box3 box() const override { return medians_->box(); }
  int dimension() const override { return medians_->dimension(); }
  std::vector<network::Section> sections() const override { return medians_->sections(); }
  int team_size() const override { return medians_->team_size(); }
  Record common() const override { return medians_->common(); }

 private:
  std::unique_ptr<NetworkSource> source_of(std::uint64_t realization) const {
    std::unique_ptr<NetworkSource> source;
    draws_.read_with(draws_.of(realization), [&](const cases::CaseTable& root) { source = medians_->with_sets(root); });
    return source;
  }

  Draws draws_;
  std::unique_ptr<NetworkSource> medians_;
};

}  // namespace

Draws::Draws(const cases::CaseFile& case_file, bool with_sweep)
    : case_file_(case_file),
      seed_(cases::read_seed(case_file.root())),
      parameters_(cases::read_uncertain(case_file)),
      sweep_(with_sweep ? cases::read_value_sweep(case_file) : std::nullopt) {
  for (const cases::UncertainParameter& parameter : parameters_) keys_.push_back(parameter.key);
  if (sweep_) keys_.push_back(sweep_->key);
}

bool Draws::varies_sets() const {
  return std::any_of(keys_.begin(), keys_.end(), std::mem_fn(&cases::VariedKey::is_of_sets));
}

Draws::Values Draws::at(std::span<const double> probabilities) const {
  Values values;
  for (std::size_t i = 0; i < parameters_.size(); ++i) values.push_back(parameters_[i].quantile(probabilities[i]));
  if (sweep_) values.push_back(sweep_->values.front());
  return values;
}

Draws::Values Draws::of(std::uint64_t realization) const {
  return at(statistics::sobol_point(seed_, realization, parameters_.size()));
}

Draws::Values Draws::medians() const { return at(std::vector(parameters_.size(), 0.5)); }

std::array<double, 2> Draws::range(std::size_t key, double tail) const {
  if (key < parameters_.size() || !sweep_)
    return {parameters_.at(key).quantile(tail), parameters_.at(key).quantile(1 - tail)};
  const auto [least, greatest] = std::minmax_element(sweep_->values.begin(), sweep_->values.end());
  return {*least, *greatest};
}

cases::CaseFile Draws::case_with(const Values& values) const {
  std::map<std::string, double> by_key;
  for (std::size_t i = 0; i < keys_.size(); ++i) by_key[keys_[i].indexed] = values[i];
  return case_file_.with(by_key);
}

void Draws::read_with(const Values& values, const std::function<void(const cases::CaseTable&)>& read) const {
  try {
    read(case_with(values).root());
  } catch (const InputError& error) {
    throw NumericalError(fmt::format("the drawn values cannot stand together: {}", error.what()));
  }
}

void Draws::check(const std::function<void(const cases::CaseTable&, bool)>& read) const {
  const auto try_values = [&](const std::map<std::size_t, double>& changes) {
    Values values = medians();
    std::string changed;
    bool sets_differ = false;
    for (const auto& [key, value] : changes) {
      values[key] = value;
      changed += fmt::format("{}{} = {:.3g}", changed.empty() ? "" : " with ", keys_[key].name, value);
      sets_differ = sets_differ || keys_[key].is_of_sets;
    }
    try {
      read(case_with(values).root(), sets_differ);
    } catch (const InputError& error) {
      const bool is_drawn = changes.begin()->first < parameters_.size();
      throw InputError(fmt::format("{}. The {} reaches {}{}", error.what(), is_drawn ? "distribution" : "sweep",
                                   changed, is_drawn ? "; bound it with min or max, or choose another" : ""));
    }
  };
  for (const double value : sweep_ ? sweep_->values : Values()) try_values({{parameters_.size(), value}});
  for (std::size_t key = 0; key < parameters_.size(); ++key) {
    for (const double value : range(key, statistics::outermost_coordinate)) try_values({{key, value}});
  }
  constexpr double tail_of_pairs = 1e-3;  // both are this far out in one realization of a million
  for (std::size_t first = 0; first < keys_.size(); ++first) {
    for (std::size_t second = first + 1; second < keys_.size(); ++second) {
      if (!share_a_table(keys_[first], keys_[second])) continue;
      for (const double one : range(first, tail_of_pairs)) {
        for (const double other : range(second, tail_of_pairs)) try_values({{first, one}, {second, other}});
      }
    }
  }
}

void Draws::store(const Values& values, Record& record) const {
  for (std::size_t i = 0; i < parameters_.size(); ++i)
    record.set("parameters/" + keys_[i].name, values[i], keys_[i].unit);
}

std::unique_ptr<NetworkSource> read_drawn_source(const cases::CaseFile& case_file) {
  Draws draws(case_file, false);
  std::unique_ptr<NetworkSource> source = read_network_source(case_file.root());
  if (!draws.varies_sets()) return source;
  return std::make_unique<DrawnSource>(std::move(draws), std::move(source));
}

}  // namespace kluft::study
