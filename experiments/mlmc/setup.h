#pragma once

#include "sonde/gp/fit.h"
#include "sonde/problems/test_functions.h"
#include "sonde/repro/internal/trial.h"
#include "sonde/search/strategy.h"

namespace sonde::mlmc_paper {

// The authors' model, for inputs and outputs in their own units.
gp::FitOptions RawModel();

// The name under which the sonde program knows an arm's method.
std::string ProgramName(const std::string& method);

// A trial's function and model, the same for every method. It reads these settings, of which only the first
// is needed:
// - `model`: `raw` (the authors'), `scaled` (the same on the unit cube with standardised outputs), `fixed`
// (Lam et al.'s) or `sonde` (the program's default);
// - `latin`: the first points form a Latin hypercube;
// - `shift`: the domain moves at random by up to this share of each range;
// - `noise`: its standard deviation, as a share of the function's over the domain.
class Setup {
 public:
  explicit Setup(const repro::Trial& trial);

  search::Task task() const;

  // Without noise.
  Vector Values(const Matrix& points) const;
  Vector Measure(const Vector& point);
  // Measures uniform points.
  search::History Start(Index count);

  problems::TestFunction function;
  search::StrategyOptions options;

 private:
  Rng rng_;
  bool is_latin_;
  double noise_deviation_ = 0;
  Index measured_ = 0;
};

}  // namespace sonde::mlmc_paper
