#pragma once

#include <optional>
#include <vector>

#include "report/checks.h"
#include "report/mixture.h"
#include "report/progress.h"
#include "report/replies.h"
#include "report/runners_up.h"

namespace sonde::views {

// What a report works out beyond the study's Result, for its first screen to draw on.
struct Findings {
  // Empty without a model.
  std::vector<ModelCheck> checks;
  std::optional<ReplyCurves> replies;
  std::optional<Mixture> mixture;
  RunnersUp runners_up;
  std::optional<ProgressCurve> progress;
};

}  // namespace sonde::views
