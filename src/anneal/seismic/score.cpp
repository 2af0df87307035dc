#include "anneal/seismic/score.hpp"

#include "anneal/seismic/scales.hpp"

namespace kluft::anneal::seismic {

Score score(const Interpretation& model, const std::vector<Role>& roles) {
  std::vector<double> associated;
  std::vector<double> held_out;
  double held_out_associated = 0;
  for (std::size_t event = 0; event < roles.size(); ++event) {
    const bool is_associated = model.fracture_of[event] >= 0;
    if (roles[event] == Role::held_out) {
      held_out.push_back(model.distance[event]);
      held_out_associated += is_associated;
    } else if (is_associated) {
      associated.push_back(model.distance[event]);
    }
  }
  const auto part = [](double hits, std::size_t events, const std::vector<double>& distances) {
    return Score::Part{hits / static_cast<double>(events), percentile(distances, 0.5), percentile(distances, 0.95)};
  };
  Score result{.seen = part(static_cast<double>(associated.size()), roles.size() - held_out.size(), associated)};
  if (!held_out.empty()) result.held_out = part(held_out_associated, held_out.size(), held_out);
  for (const Ellipse& ellipse : model.fractures) result.area += ellipse.area();
  return result;
}

}  // namespace kluft::anneal::seismic
