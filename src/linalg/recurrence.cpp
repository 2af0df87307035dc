#include "linalg/recurrence.hpp"

#include <mpi.h>

#include <algorithm>

#include "linalg/lockstep.hpp"

namespace kluft::linalg {
namespace {

struct Entry {
  int row;
  int column;
  double value;
};

// The first row of each rank's run, then the size. Empty if no even division keeps every dependency pointing back.
std::vector<int> one_way_runs(const Recurrence::Terms& terms, int ranks) {
  const int size = terms.left.size();
  std::vector<int> firsts{0};
  int furthest = -1;
  for (int row = 0; row < size && std::ssize(firsts) < ranks; ++row) {
    const std::int64_t even = std::int64_t{size} * std::ssize(firsts) / ranks;
    if (row >= even && furthest < row) firsts.push_back(row);
    if (row > even + size / (4 * ranks)) return {};
    for (const Matrix* matrix : {&terms.left, &terms.right}) {
      furthest = std::max(furthest, matrix->columns[matrix->starts[row + 1] - 1]);
    }
  }
  if (std::ssize(firsts) < ranks) return {};
  firsts.push_back(size);
  return firsts;
}

// Splits a run of rows into its own square block and the entries that reach back before it.
Matrix own_block(const Matrix& matrix, int first, int last, std::vector<Entry>& earlier) {
  Matrix block;
  for (int row = first; row < last; ++row) {
    for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      if (matrix.columns[k] < first) {
        earlier.push_back({row - first, matrix.columns[k], matrix.values[k]});
      } else {
        block.columns.push_back(matrix.columns[k] - first);
        block.values.push_back(matrix.values[k]);
      }
    }
    block.starts.push_back(static_cast<int>(block.columns.size()));
  }
  return block;
}

}  // namespace

class Recurrence::State {
 public:
  State(Terms terms, const std::string& prefix, Ranks ranks) {
    const int size = terms.left.size();
    if (ranks) {
      comm_ = MPI_Comm_f2c(ranks->handle);
      int count = 1;
      MPI_Comm_size(comm_, &count);
      firsts_ = one_way_runs(terms, count);
    }
    if (firsts_.empty()) {
      firsts_ = {0, size};
    } else {
      MPI_Comm_rank(comm_, &rank_);
      find_messages(terms);
      terms.left = own_block(terms.left, first(), last(), left_reach_);
      terms.right = own_block(terms.right, first(), last(), right_reach_);
      pipeline_.swap(ranks);
    }
    for (int row = first(); row < last(); ++row) {
      if (terms.source[row] != 0) source_.push_back({row - first(), 0, terms.source[row]});
      if (terms.probe[row] != 0) probe_.push_back({0, row, terms.probe[row]});
    }
    right_ = std::move(terms.right);
    sum_.resize(right_.size());
    solver_.emplace(std::move(terms.left), Problem::downstream, prefix, ranks);
  }

  std::vector<double> advance(std::vector<double>& x, int steps) {
    std::vector<double> probed(steps, 0.0);
    in_lockstep(pipeline_, [&] { march(x, probed); });
    if (!pipeline_) return probed;
    std::vector<int> counts(firsts_.size());
    std::adjacent_difference(firsts_.begin(), firsts_.end(), counts.begin());
    in_lockstep(pipeline_, [&] {
      MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, x.data(), counts.data() + 1, firsts_.data(), MPI_DOUBLE, comm_);
      MPI_Allreduce(MPI_IN_PLACE, probed.data(), steps, MPI_DOUBLE, MPI_SUM, comm_);
    });
    return probed;
  }

 private:
  static constexpr int tag = 4711;

  // A rank whose solve has failed goes on passing messages to the last step, since the others wait for them.
  void march(std::vector<double>& x, std::vector<double>& probed) {
    const std::span<double> own(x.data() + first(), sum_.size());
    std::exception_ptr failure;
    for (double& probe : probed) {
      multiply(own);
      for (const Entry& entry : source_) sum_[entry.row] += entry.value;
      for (const Entry& entry : right_reach_) sum_[entry.row] += entry.value * x[entry.column];
      receive(x);
      for (const Entry& entry : left_reach_) sum_[entry.row] -= entry.value * x[entry.column];
      try {
        if (!failure) solver_->solve(sum_, own);
      } catch (...) {
        if (!pipeline_) throw;
        failure = std::current_exception();
      }
      send(x);
      for (const Entry& entry : probe_) probe += entry.value * x[entry.column];
    }
    if (failure) std::rethrow_exception(failure);
  }

  int first() const { return firsts_[rank_]; }
  int last() const { return firsts_[rank_ + 1]; }

  // Every rank sees the whole pattern, so both ends of a message agree on it without asking.
  void find_messages(const Terms& terms) {
    const auto owner = [&](int row) {
      return std::upper_bound(firsts_.begin(), firsts_.end(), row) - firsts_.begin() - 1;
    };
    shared_.resize(firsts_.size() - 1);
    for (const Matrix* matrix : {&terms.left, &terms.right}) {
      for (int row = first(); row < matrix->size(); ++row) {
        for (int k = matrix->starts[row]; k < matrix->starts[row + 1]; ++k) {
          const int column = matrix->columns[k];
          if (row < last() && column < first()) shared_[owner(column)].push_back(column);
          if (row >= last() && column >= first() && column < last()) shared_[owner(row)].push_back(column);
        }
      }
    }
    for (std::vector<int>& rows : shared_) {
      std::sort(rows.begin(), rows.end());
      rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    }
  }

  void multiply(std::span<const double> x) {
    if (right_.values.size() == sum_.size()) {
      for (std::size_t row = 0; row < sum_.size(); ++row) sum_[row] = right_.values[row] * x[row];
      return;
    }
    for (int row = 0; row < right_.size(); ++row) {
      double sum = 0;
      for (int k = right_.starts[row]; k < right_.starts[row + 1]; ++k) sum += right_.values[k] * x[right_.columns[k]];
      sum_[row] = sum;
    }
  }

  void receive(std::vector<double>& x) {
    for (int peer = 0; peer < rank_; ++peer) {
      if (shared_[peer].empty()) continue;
      buffer_.resize(shared_[peer].size());
      MPI_Recv(buffer_.data(), static_cast<int>(buffer_.size()), MPI_DOUBLE, peer, tag, comm_, MPI_STATUS_IGNORE);
      for (std::size_t i = 0; i < buffer_.size(); ++i) x[shared_[peer][i]] = buffer_[i];
    }
  }

  void send(const std::vector<double>& x) {
    for (int peer = rank_ + 1; peer < std::ssize(shared_); ++peer) {
      if (shared_[peer].empty()) continue;
      buffer_.clear();
      for (const int row : shared_[peer]) buffer_.push_back(x[row]);
      MPI_Send(buffer_.data(), static_cast<int>(buffer_.size()), MPI_DOUBLE, peer, tag, comm_);
    }
  }

  Ranks pipeline_;  // empty unless the ranks work as one
  MPI_Comm comm_ = MPI_COMM_SELF;
  int rank_ = 0;  // in the pipeline
  std::vector<int> firsts_;
  std::vector<std::vector<int>> shared_;  // by peer: the rows whose values pass between it and this rank
  Matrix right_;
  std::vector<Entry> left_reach_;
  std::vector<Entry> right_reach_;
  std::vector<Entry> source_;
  std::vector<Entry> probe_;
  std::vector<double> sum_;
  std::vector<double> buffer_;
  std::optional<Solver> solver_;
};

Recurrence::Recurrence(Terms terms, const std::string& prefix, Ranks ranks)
    : state_(std::make_unique<State>(std::move(terms), prefix, ranks)) {}
Recurrence::~Recurrence() = default;

std::vector<double> Recurrence::advance(std::vector<double>& x, int steps) { return state_->advance(x, steps); }

}  // namespace kluft::linalg
