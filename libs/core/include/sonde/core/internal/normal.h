#pragma once

#include "sonde/core/matrix.h"

// The standard normal distribution, with its logarithms accurate however deep in the tail.
namespace sonde {

double NormalPdf(double z);
double NormalCdf(double z);
double NormalQuantile(double probability);

struct ValueAndSlope {
  double value = 0;
  double slope = 0;
};

// log Φ(z).
ValueAndSlope LogNormalCdf(double z);

// The same for many finite z, vectorised. The error is below 1e-13 max(1, |log Φ|).
Eigen::ArrayXd LogNormalCdfs(const Eigen::ArrayXd& z);

// log E[max(0, z + ε)] = log(φ(z) + z Φ(z)): expected improvement, in standard deviations.
ValueAndSlope LogNormalImprovement(double z);

}  // namespace sonde
