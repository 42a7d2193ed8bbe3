#pragma once

#include "sonde/core/matrix.h"

// Expected improvements in closed form. A gap is a point's mean less the value to improve on.
namespace sonde::lookahead {

// A reward, and its derivatives by the points' means and by the Cholesky factor of their covariance.
struct Payoff {
  double value = 0;
  Eigen::Vector2d by_mean = Eigen::Vector2d::Zero();
  Eigen::Matrix2d by_factor = Eigen::Matrix2d::Zero();
};

Payoff ExactPayoff(double gap, double deviation);

// E max(0, gaps + factor ε) over both entries. The factor is lower triangular with a positive diagonal.
Payoff PairPayoff(const Eigen::Vector2d& gaps, const Eigen::Matrix2d& factor);

// E[max(0, gap + deviation ε)], vectorised.
Eigen::ArrayXd ExpectedImprovements(const Eigen::ArrayXd& gaps, const Eigen::ArrayXd& deviations);

// Upper bounds on those, several times as fast, and within 15% unless a gap is below -2 deviations.
Eigen::ArrayXd ImprovementBounds(const Eigen::ArrayXd& gaps, const Eigen::ArrayXd& deviations);

}  // namespace sonde::lookahead
