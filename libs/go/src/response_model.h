#pragma once

#include <utility>
#include <vector>

#include "quadratic_model.h"
#include "sonde/solvers/internal/evolution.h"

namespace sonde::go {

// BLEAQ's map from the leader's choice to the response: a local quadratic through recent trusted pairs.
class ResponseModel {
 public:
  ResponseModel(Index num_leader_variables, Index num_follower_variables);

  void Add(solvers::ConstPointView choice, const Vector& response);

  // Writes `response` and returns true only if enough pairs surround the choice, and the quadratic predicts
  // those that were held out of its fit.
  bool Predict(solvers::ConstPointView choice, Vector& response, Rng& rng);

 private:
  Index num_held_out_, num_neighbours_;
  QuadraticModel quadratic_;
  Matrix choices_, responses_;  // Rings of columns.
  Index count_ = 0;
  std::vector<std::pair<double, Index>> by_distance_;
};

}  // namespace sonde::go
