#pragma once

#include <string>

#include "sonde/repro/internal/paper.h"

namespace sonde::mlmc_paper {

// The mean of a metric against its step, on logarithmic axes.
struct Decay {
  std::string method;
  std::string metric;
  // The least-squares line leaves out the steps below this.
  double first_fitted = 0;
  // Unset takes the arm's.
  std::optional<std::pair<std::string, report::Color>> look;
};

// A panel of means with two standard errors, and their lines. The title gets the first one's slope.
report::Panel DrawDecays(const repro::Results& results, const std::string& problem,
                         const std::vector<Decay>& decays, const std::string& x_label,
                         const std::string& y_label);

// The slope is within 0.25 of the paper's.
repro::Claim SlopeClaim(const std::string& subject, const std::string& problem, const Decay& decay,
                        double quoted);

repro::Finding FallsFaster(const repro::Results& results, const std::string& problem, const Decay& faster,
                           const Decay& slower);

}  // namespace sonde::mlmc_paper
