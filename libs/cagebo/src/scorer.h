#pragma once

#include <memory>

#include "round.h"
#include "totals.h"

namespace sonde::cagebo {

// How much a point is worth evaluating, by a model of the results. Points are rows of features.
class Scorer {
 public:
  virtual ~Scorer() = default;

  // Higher is better.
  virtual Vector Scores(const Matrix& features) const = 0;
  // As if these points had turned out as expected.
  virtual void Believe(const Matrix& features) = 0;
};

// The logarithm of the expected improvement, under the model that a task without examples would get.
std::unique_ptr<Scorer> FitImprovement(Round& round);

// A confidence bound under a TotalsModel.
std::unique_ptr<Scorer> FitTotalsBound(const Totals& totals, const Setting& setting, Round& round);

}  // namespace sonde::cagebo
