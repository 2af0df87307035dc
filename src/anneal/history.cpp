#include "anneal/history.hpp"

#include <numeric>

namespace kluft::anneal {

double History::moves() const { return std::accumulate(proposed.begin(), proposed.end(), 0.0); }

}  // namespace kluft::anneal
