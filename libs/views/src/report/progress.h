#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/json.h"
#include "report/subject.h"

namespace sonde::views {

// How good the answer was, as the results came in.
struct ProgressCurve {
  enum class Kind { kBestSoFar, kHypervolume, kAccuracy };

  // Its value after so many evaluations, or 0 before its first.
  double ValueAfter(double evaluation) const;

  Kind kind = Kind::kBestSoFar;
  std::string name;
  // The evaluations at which it changes, and its values from each on. Empty if it would cost too much.
  std::vector<double> evaluations;
  std::vector<double> values;
  // What it shows, or why it is empty.
  std::string note;
};

// Nothing for a goal that has no such curve. That of a set refits the strategy's model to earlier histories,
// so ask for it after all that needs today's model.
std::optional<ProgressCurve> CurveOfProgress(const Subject& subject);

OrderedJson CurveJson(const ProgressCurve& curve);

}  // namespace sonde::views
