#include "budget.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "record.h"

namespace sonde::repro {
namespace {

int MostTrials(const Item& item) {
  return item.arms.empty() ? 0 : std::ranges::max(item.arms, {}, &Arm::trials).trials;
}

double SecondsOf(const Arm& arm) { return arm.trials * arm.expected_seconds; }

// Nothing, for an item that has no trials to spare.
double SecondsAtStake(const Item& item) {
  double seconds = 0;
  for (const Arm& arm : item.arms) seconds += arm.trials > kEnoughTrials ? SecondsOf(arm) : 0;
  return seconds;
}

// Equal arms share their trials.
double SecondsInAll(const std::vector<Item>& items) {
  std::map<std::tuple<std::string, std::string, Settings, Settings>, double> by_arm;
  for (const Item& item : items) {
    for (const Arm& arm : item.arms) {
      double& seconds = by_arm[{arm.problem, arm.method, arm.method_options, arm.settings}];
      seconds = std::max(seconds, SecondsOf(arm));
    }
  }
  double total = 0;
  for (const auto& [arm, seconds] : by_arm) total += seconds;
  return total;
}

}  // namespace

void FitIntoHours(double core_hours, std::vector<Item>& items) {
  while (SecondsInAll(items) > 3600 * core_hours) {
    Item& dearest = *std::ranges::max_element(items, {}, SecondsAtStake);
    if (SecondsAtStake(dearest) == 0) return;
    const int most = std::max(kEnoughTrials, MostTrials(dearest) * 9 / 10);
    for (Arm& arm : dearest.arms) arm.trials = std::min(arm.trials, most);
  }
}

}  // namespace sonde::repro
