#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/bytes.hpp"
#include "core/random.hpp"

namespace kluft::anneal {

struct Proposal {
  int kind = 0;  ///< index into Model::move_names
  /// What the move would add to the objective. Empty if the model itself turned it down (a constraint, a prior ratio,
  /// nothing to move), in which case the state is as it was and neither accept nor reject follows.
  std::optional<double> change;
  /// `change` is only the least that it may be. Most moves fail on that already, and are spared Model::exact_change.
  bool is_bound = false;
};

/// A quantity to follow through the cooling: a part of the objective, or a count.
struct Term {
  std::string name;
  double value = 0;
};

/// A state, its objective and its random moves: all that the engine knows of a problem.
class Model {
 public:
  virtual ~Model() = default;
  virtual std::unique_ptr<Model> clone() const = 0;

  virtual double objective() const = 0;
  /// The same names in the same order in every state.
  virtual std::vector<Term> terms() const = 0;
  /// The number of things that can move. The moves of a temperature step are in proportion to it.
  virtual std::size_t size() const = 0;
  virtual std::vector<std::string> move_names() const = 0;

  /// Draws one move. If it has a `change`, the next call is either accept or reject.
  virtual Proposal propose(Random& random) = 0;
  /// Of a move whose `change` is a bound. It comes before accept.
  virtual double exact_change() { return 0; }
  virtual void accept() = 0;
  virtual void reject() = 0;

  /// What is worth keeping of this state, where the schedule samples.
  virtual Bytes sample() const { return {}; }

  /// Everything that moves change, running sums and list orders included: after load, a chain must go on bit for bit
  /// as it would have after save.
  virtual Bytes save() const = 0;
  virtual void load(std::string_view state) = 0;
};

}  // namespace kluft::anneal
