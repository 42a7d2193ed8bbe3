#pragma once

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

// log E[max(0, z + ε)] = log(φ(z) + z Φ(z)): expected improvement, in standard deviations.
ValueAndSlope LogNormalImprovement(double z);

}  // namespace sonde
