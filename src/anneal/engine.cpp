#include "anneal/engine.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "anneal/ladder.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::anneal {
namespace {

// While more uphill moves than this are taken, a step without a new best state is noise and not convergence.
constexpr double cold_uphill_acceptance = 0.05;

struct Tally {
  double tried = 0;
  double taken = 0;

  void count(bool accepted) {
    tried += 1;
    taken += accepted ? 1 : 0;
  }
  void operator+=(const Tally& other) {
    tried += other.tried;
    taken += other.taken;
  }
  double rate() const { return tried > 0 ? taken / tried : 0; }
};

/// What a replica tells the team after a run of moves.
struct Report {
  double objective = 0;
  Tally changing;
  Tally uphill;
  std::vector<Tally> by_kind;
  std::vector<double> terms;

  Bytes bytes() const {
    ByteWriter out;
    out.put(objective);
    out.put(changing);
    out.put(uphill);
    out.put(by_kind);
    out.put(terms);
    return out.bytes();
  }
  static Report from(std::string_view bytes) {
    ByteReader in(bytes);
    return {in.get<double>(), in.get<Tally>(), in.get<Tally>(), in.get<std::vector<Tally>>(),
            in.get<std::vector<double>>()};
  }
};

struct Replica {
  std::unique_ptr<Model> model;  ///< null on the members that do not run it
  Random random;
};

Report metropolis(Replica& replica, double temperature, std::int64_t moves, std::size_t kinds) {
  Model& model = *replica.model;
  Report report{.by_kind = std::vector<Tally>(kinds)};
  for (; moves > 0; --moves) {
    auto [kind, change, is_bound] = model.propose(replica.random);
    bool accepted = false;
    if (change) {
      const double limit = is_bound || *change > 0 ? temperature * replica.random.exponential() : 0;
      if (is_bound && *change < limit) change = model.exact_change();
      accepted = *change <= 0 || *change < limit;
      accepted ? model.accept() : model.reject();
      if (*change != 0) report.changing.count(accepted);
      if (*change > 0) report.uphill.count(accepted);
    }
    report.by_kind[kind].count(accepted);
  }
  report.objective = model.objective();
  for (const Term& term : model.terms()) report.terms.push_back(term.value);
  return report;
}

/// One annealing. Every member holds the same ladder and history, but only its own replicas.
class Run {
 public:
  Run(const Model& start, const Schedule& schedule, std::uint64_t seed, std::uint64_t realization, Team& team)
      : schedule_(schedule),
        team_(team),
        tempering_(schedule.exchange && schedule.replicas > 1),
        ladder_(schedule.replicas, tempering_, Random(seed, realization, "tempering")),
        best_state_(start.save()) {
    for (int index = 0; index < schedule.replicas; ++index) {
      replicas_.push_back({index % team.size() == team.rank() ? start.clone() : nullptr,
                           Random(seed, realization, "annealing", index)});
    }
    history_.rungs = schedule.replicas;
    history_.initial_objective = history_.final_objective = start.objective();
    for (const Term& term : start.terms()) history_.term_names.push_back(term.name);
    history_.move_names = start.move_names();
    history_.proposed = history_.accepted = std::vector<double>(history_.move_names.size());

    if (const auto saved = team.restore()) {
      load(*saved);
    } else if (schedule.initial_temperature) {
      temperature_ = *schedule.initial_temperature;
    } else {
      Random random(seed, realization, "starting temperature");
      temperature_ = starting_temperature(*start.clone(), schedule.initial_acceptance, random);
    }
  }

  History finish(Model& best) {
    for (step(); history_.stop_reason.empty(); step()) team_.checkpoint([this] { return save(); });
    best.load(shared_best_state());
    history_.round_trips = ladder_.round_trips();
    return std::move(history_);
  }

 private:
  void step() {
    const int rungs = schedule_.replicas;
    const int rounds = tempering_ ? schedule_.exchanges_per_step : 1;
    const double earlier_best = history_.final_objective;
    std::vector<Tally> changing(rungs);
    Tally cold_uphill;
    std::vector<double> swap_rate(tempering_ ? rungs - 1 : 0);

    for (int round = 0; round < rounds; ++round) {
      const std::vector<double> temperatures = ladder_.temperatures(temperature_);
      const std::vector<Report> reports = move_replicas(temperatures, rounds);
      for (int rung = 0; rung < rungs; ++rung) changing[rung] += reports[ladder_.replica_on(rung)].changing;
      cold_uphill += reports[ladder_.replica_on(0)].uphill;
      if (round + 1 == rounds) note_rungs(temperatures, reports);

      std::vector<double> objectives;
      for (int index = 0; index < rungs; ++index) {
        note_replica(index, reports[index]);
        objectives.push_back(reports[index].objective);
      }
      if (!tempering_) continue;
      const std::vector<double> chances = ladder_.exchange(objectives, temperature_, schedule_.swap_rate);
      for (int rung = 0; rung + 1 < rungs; ++rung) swap_rate[rung] += chances[rung] / rounds;
    }

    for (const Tally& tally : changing) history_.acceptance.push_back(tally.rate());
    history_.swap_rate.insert(history_.swap_rate.end(), swap_rate.begin(), swap_rate.end());
    history_.best.push_back(history_.final_objective);
    const bool stalled = history_.final_objective == earlier_best && cold_uphill.rate() < cold_uphill_acceptance;
    stalled_steps_ = stalled ? stalled_steps_ + 1 : 0;
    if (static_cast<int>(history_.steps()) > schedule_.max_steps - schedule_.sampled_steps) take_sample();
    temperature_ = std::max(temperature_ * schedule_.cooling, schedule_.lowest_temperature);
    history_.stop_reason = stop_reason(changing.front().rate());
  }

  /// Collective.
  void take_sample() {
    const int coldest = ladder_.replica_on(0);
    const std::unique_ptr<Model>& model = replicas_[coldest].model;
    history_.samples.push_back(team_.all_gather(model ? model->sample() : Bytes())[coldest % team_.size()]);
  }

  const char* stop_reason(double acceptance) const {
    if (acceptance < schedule_.min_acceptance) return "min_acceptance";
    if (schedule_.patience > 0 && stalled_steps_ >= schedule_.patience) return "patience";
    if (temperature_ < schedule_.final_temperature) return "final_temperature";
    return history_.steps() >= static_cast<std::size_t>(schedule_.max_steps) ? "max_steps" : "";
  }

  /// Collective. Gives each replica its share of a step, and returns the reports by replica.
  std::vector<Report> move_replicas(const std::vector<double>& temperatures, int rounds) {
    std::vector<Bytes> mine(replicas_.size());
    for (int rung = 0; rung < schedule_.replicas; ++rung) {
      const int index = ladder_.replica_on(rung);
      Replica& replica = replicas_[index];
      if (!replica.model) continue;
      const double moves = schedule_.moves_per_step ? static_cast<double>(*schedule_.moves_per_step)
                                                    : schedule_.sweeps * static_cast<double>(replica.model->size());
      const auto share = static_cast<std::int64_t>(std::max(1.0, std::ceil(moves / rounds)));
      mine[index] = metropolis(replica, temperatures[rung], share, history_.move_names.size()).bytes();
    }
    std::vector<Report> reports;
    for (const Bytes& bytes : share(mine)) reports.push_back(Report::from(bytes));
    return reports;
  }

  void note_rungs(const std::vector<double>& temperatures, const std::vector<Report>& reports) {
    for (int rung = 0; rung < schedule_.replicas; ++rung) {
      history_.temperature.push_back(temperatures[rung]);
      history_.objective.push_back(reports[ladder_.replica_on(rung)].objective);
    }
    const std::vector<double>& terms = reports[ladder_.replica_on(0)].terms;
    history_.terms.insert(history_.terms.end(), terms.begin(), terms.end());
  }

  void note_replica(int index, const Report& report) {
    if (!std::isfinite(report.objective)) throw NumericalError("the annealing objective is not finite");
    for (std::size_t kind = 0; kind < report.by_kind.size(); ++kind) {
      history_.proposed[kind] += report.by_kind[kind].tried;
      history_.accepted[kind] += report.by_kind[kind].taken;
    }
    if (report.objective >= history_.final_objective) return;
    history_.final_objective = report.objective;
    best_holder_ = index % team_.size();
    if (replicas_[index].model) best_state_ = replicas_[index].model->save();
  }

  /// Collective. Fills in the entries of the replicas that other members run.
  std::vector<Bytes> share(std::vector<Bytes> by_replica) {
    if (team_.size() == 1) return by_replica;
    ByteWriter out;
    out.put(by_replica);
    const std::vector<Bytes> gathered = team_.all_gather(out.bytes());
    for (std::size_t rank = 0; rank < gathered.size(); ++rank) {
      auto theirs = ByteReader(gathered[rank]).get<std::vector<Bytes>>();
      for (std::size_t i = rank; i < theirs.size(); i += gathered.size()) by_replica[i] = std::move(theirs[i]);
    }
    return by_replica;
  }

  /// Collective.
  Bytes shared_best_state() {
    return team_.all_gather(team_.rank() == best_holder_ ? best_state_ : Bytes())[best_holder_];
  }

  /// Visits what a checkpoint holds besides the ladder and the models.
  template <class Visit>
  void for_each_field(Visit visit) {
    History& h = history_;
    for (auto* table :
         {&h.temperature, &h.objective, &h.acceptance, &h.swap_rate, &h.best, &h.terms, &h.proposed, &h.accepted}) {
      visit(*table);
    }
    visit(h.final_objective);
    visit(temperature_);
    visit(stalled_steps_);
  }

  /// Collective.
  Bytes save() {
    std::vector<Bytes> states;
    for (const Replica& replica : replicas_) {
      ByteWriter state;
      if (replica.model) {
        state.put(replica.random);
        state.put(replica.model->save());
      }
      states.push_back(state.bytes());
    }
    ByteWriter out;
    for_each_field([&](const auto& field) { out.put(field); });
    ladder_.save(out);
    out.put(share(std::move(states)));
    out.put(shared_best_state());
    if (schedule_.sampled_steps > 0) out.put(history_.samples);
    return out.bytes();
  }

  void load(std::string_view bytes) {
    ByteReader in(bytes);
    for_each_field([&](auto& field) { in.get(field); });
    ladder_.load(in);
    const auto states = in.get<std::vector<Bytes>>();
    for (std::size_t index = 0; index < replicas_.size(); ++index) {
      if (!replicas_[index].model) continue;
      ByteReader state(states.at(index));
      state.get(replicas_[index].random);
      replicas_[index].model->load(state.get<Bytes>());
    }
    in.get(best_state_);
    if (schedule_.sampled_steps > 0) in.get(history_.samples);
  }

  const Schedule& schedule_;
  Team& team_;
  bool tempering_;
  Ladder ladder_;
  std::vector<Replica> replicas_;
  History history_;
  double temperature_ = 0;
  int stalled_steps_ = 0;
  Bytes best_state_;  ///< up to date on the member `best_holder_`
  int best_holder_ = 0;
};

}  // namespace

double starting_temperature(Model& model, double acceptance, Random& random) {
  constexpr double wanted_samples = 1000;
  constexpr int most_trials = 20'000;
  std::vector<double> rises;
  double falls = 0;
  double largest = 0;
  for (int trial = 0; trial < most_trials && static_cast<double>(rises.size()) + falls < wanted_samples; ++trial) {
    const Proposal proposal = model.propose(random);
    const std::optional<double> change = proposal.is_bound ? model.exact_change() : proposal.change;
    if (!change) continue;
    model.reject();
    if (!std::isfinite(*change)) continue;
    if (*change > 0) rises.push_back(*change);
    if (*change < 0) falls += 1;
    largest = std::max(largest, std::abs(*change));
  }
  if (rises.empty()) return largest > 0 ? largest : 1;

  const auto uphill = static_cast<double>(rises.size());
  const double needed = acceptance * (uphill + falls) - falls;
  const double wanted = needed > 0 ? needed : acceptance * uphill;
  // Bisection in the logarithm. At the upper end even the largest rise is taken often enough.
  double high = largest / -std::log(wanted / uphill);
  double low = high * std::numeric_limits<double>::epsilon();
  for (int iteration = 0; iteration < 30; ++iteration) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    double taken = 0;
    for (const double rise : rises) taken += std::exp(-rise / middle);
    (taken < wanted ? low : high) = middle;
  }
  return high;
}

History anneal(Model& model, const Schedule& schedule, std::uint64_t seed, std::uint64_t realization, Team& team) {
  return Run(model, schedule, seed, realization, team).finish(model);
}

}  // namespace kluft::anneal
