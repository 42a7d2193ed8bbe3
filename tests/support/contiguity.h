#pragma once

#include <numeric>
#include <set>
#include <vector>

namespace sonde::testing {

// Whether the plan has this many zones, each in one piece. By spreading the least region number along
// borders, which shares nothing with the library's search or with the MILP's flows.
inline bool IsInOnePiecePerZone(const std::vector<int>& plan, const std::vector<std::vector<int>>& neighbors,
                                std::size_t zones) {
  std::vector<int> piece(plan.size());
  std::iota(piece.begin(), piece.end(), 0);
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (std::size_t region = 0; region < plan.size(); ++region) {
      for (const int other : neighbors.at(region)) {
        if (plan[other] != plan[region] || piece[other] >= piece[region]) continue;
        piece[region] = piece[other];
        has_changed = true;
      }
    }
  }
  return std::set(piece.begin(), piece.end()).size() == zones &&
         std::set(plan.begin(), plan.end()).size() == zones;
}

}  // namespace sonde::testing
