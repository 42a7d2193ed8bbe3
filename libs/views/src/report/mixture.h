#pragma once

#include <optional>
#include <vector>

#include "report/subject.h"
#include "sonde/search/internal/region.h"

namespace sonde::views {

// Three or more variables that always add up to the same total.
struct Mixture {
  // In the problem's order.
  std::vector<Index> components;
  double total = 0;
  // If not, no rule says so, but all the candidates or all the results do add up, to within 2%.
  bool is_ruled = true;
};

// The first that a rule states or, failing that, one that the candidates or the results reveal.
std::optional<Mixture> FindMixture(const Subject& subject);

// The region that pictures cover: the study's, with a rule for the mixture if it lacks one. Amounts may lie
// between their steps, since rounding to those would leave holes in a map and kinks in a curve.
search::Region RegionWith(const Subject& subject, const std::optional<Mixture>& mixture);

}  // namespace sonde::views
