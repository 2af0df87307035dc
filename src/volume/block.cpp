#include "volume/block.hpp"

#include "network/box.hpp"

namespace kluft::volume {

std::optional<double> Block::pressure(int opening) const {
  if (is_well(opening)) return wells[opening - first_well()].pressure;
  return condition(opening).kind == flow::Kind::pressure ? std::optional(condition(opening).value) : std::nullopt;
}

std::string Block::name(int opening) const {
  if (is_well(opening)) return wells[opening - first_well()].name;
  return opening < side_count ? side_names[opening] : patches[opening - side_count].name;
}

std::vector<flow::Opening> openings_of(const Block& block) {
  std::vector<flow::Opening> openings;
  double lowest = infinity;
  double highest = -infinity;
  bool is_plain = true;  // only level pressures drive the flow
  for (int i = 0; i < block.openings(); ++i) {
    flow::Opening& opening = openings.emplace_back(flow::Opening{block.name(i)});
    if (!block.is_well(i)) {
      is_plain = is_plain && block.condition(i).kind != flow::Kind::inflow && block.condition(i).gradient == Vec3{};
    } else {
      opening.is_well = true;
      opening.rate = block.wells[i - block.first_well()].rate;
      is_plain = is_plain && opening.rate.value_or(0) == 0;
    }
    lowest = std::min(lowest, block.pressure(i).value_or(lowest));
    highest = std::max(highest, block.pressure(i).value_or(highest));
  }
  for (int i = 0; i < block.openings() && is_plain; ++i) {
    openings[i].direction = int{block.pressure(i) == highest} - int{block.pressure(i) == lowest};
  }
  return openings;
}

bool may_pass(const Block& block, const std::vector<flow::Opening>& openings, int opening, int direction) {
  if (const auto rate = openings[opening].rate) return *rate * direction > 0;
  if (block.pressure(opening)) return openings[opening].direction != -direction;
  const Condition& condition = block.condition(opening);
  return condition.is_open() && (condition.value * direction > 0 || condition.gradient != Vec3{});
}

std::optional<std::pair<int, int>> pressure_jump(const Block& block) {
  const auto coordinate = [&](int side) {
    return (side % 2 == 0 ? block.box.min : block.box.max).*network::axes[side / 2];
  };
  for (int a = 0; a < side_count; ++a) {
    for (int b = a / 2 * 2 + 2; b < side_count; ++b) {
      if (!block.pressure(a) || !block.pressure(b)) continue;
      for (Vec3 end : {block.box.min, block.box.max}) {
        end.*network::axes[a / 2] = coordinate(a);
        end.*network::axes[b / 2] = coordinate(b);
        const double first = block.sides[a].at(end);
        const double second = block.sides[b].at(end);
        if (std::abs(first - second) > 1e-9 * (std::abs(first) + std::abs(second))) return std::pair(a, b);
      }
    }
  }
  for (int i = side_count; i < block.first_well(); ++i) {
    const int side = block.patches[i - side_count].side;
    if (block.pressure(i) && block.pressure(side) && block.pressure(i) != block.pressure(side))
      return std::pair(side, i);
  }
  return std::nullopt;
}

}  // namespace kluft::volume
