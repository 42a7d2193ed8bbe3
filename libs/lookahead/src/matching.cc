#include <algorithm>

#include "sonde/lookahead/internal/estimators.h"

namespace sonde::lookahead {
namespace {

Maximum Nearest(const std::vector<Maximum>& maxima, const Vector& anchor, int size) {
  std::vector<Maximum> forms = maxima;
  for (std::size_t i = 0; size == 2 && i < maxima.size(); ++i) {
    Vector& pair = forms.emplace_back(maxima[i]).x;
    std::rotate(pair.begin(), pair.begin() + pair.size() / 2, pair.end());
  }
  return std::ranges::min(forms, {}, [&](const Maximum& form) { return (form.x - anchor).squaredNorm(); });
}

}  // namespace

Maximum Telescope(const Route& route) {
  Maximum sum = route.front();
  for (std::size_t fine = 2; fine < route.size(); fine += 2) {
    sum.x += route[fine].x - route[fine - 1].x;
    sum.value += route[fine].value - route[fine - 1].value;
  }
  return sum;
}

Route Match(const std::vector<Rung>& ladder, Matching matching, int size) {
  std::vector<const std::vector<Maximum>*> terms;
  for (const Rung& rung : ladder) {
    if (!terms.empty()) terms.push_back(&rung.coarse);
    terms.push_back(&rung.fine);
  }
  const bool is_backward = matching == Matching::kBackward;
  if (is_backward) std::ranges::reverse(terms);

  std::vector<Route> routes;
  for (const Maximum& start : *terms.front()) {
    Route& route = routes.emplace_back(1, start);
    for (std::size_t i = 1; i < terms.size(); ++i) route.push_back(Nearest(*terms[i], route.back().x, size));
    if (is_backward) std::ranges::reverse(route);
    if (!is_backward && matching != Matching::kForward) break;
  }
  return std::ranges::max(routes, {}, [](const Route& route) { return Telescope(route).value; });
}

}  // namespace sonde::lookahead
