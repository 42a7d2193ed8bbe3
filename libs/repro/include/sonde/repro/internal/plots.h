#pragma once

#include <functional>
#include <string>
#include <vector>

#include "sonde/report/internal/figure.h"
#include "sonde/repro/internal/claims.h"
#include "sonde/repro/internal/results.h"

namespace sonde::repro {

// The mean, and two standard errors to either side. For a logarithmic axis they are those of the mean's
// logarithm, so that the band stays above 0.
Interval MeanWithBand(const std::vector<double>& values, bool is_log);

// A metric against the step, for every arm on a problem.
struct Curves {
  std::string problem;
  std::string metric;
  std::string title;
  report::Axis x, y;
  // Applied to each value before the mean is taken. Null leaves the values as they are.
  std::function<double(double)> transform;
};

// Means with bands of two standard errors, and a note that says so and counts the trials. Problems that the
// flags left out get no panel. The trials of an arm must share their steps.
report::Figure CurveFigure(const Results& results, const std::vector<Curves>& panels, int columns);

// The panel that `draw` returns, with this title; or, if it throws Unavailable, one that gives the reason.
report::Panel PanelOrReason(const std::string& title, const std::function<report::Panel()>& draw);

}  // namespace sonde::repro
