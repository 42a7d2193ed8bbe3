#pragma once

#include <cmath>

#include "sonde/core/matrix.h"

namespace sonde::neural {

// Kingma and Ba (2015), with their constants.
template <typename Real>
class Adam {
 public:
  Adam(Index size, double learning_rate)
      : learning_rate_(learning_rate), momentum_(Eigen::ArrayX<Real>::Zero(size)), energy_(momentum_) {}

  void Step(const Eigen::VectorX<Real>& gradient, Eigen::VectorX<Real>& parameters) {
    ++steps_;
    momentum_ = Real(0.9) * momentum_ + Real(0.1) * gradient.array();
    energy_ = Real(0.999) * energy_ + Real(0.001) * gradient.array().square();
    parameters.array() -= Real(learning_rate_ / (1 - std::pow(0.9, steps_))) * momentum_ /
                          ((energy_ / Real(1 - std::pow(0.999, steps_))).sqrt() + Real(1e-8));
  }

 private:
  double learning_rate_;
  Index steps_ = 0;
  Eigen::ArrayX<Real> momentum_;
  Eigen::ArrayX<Real> energy_;
};

}  // namespace sonde::neural
