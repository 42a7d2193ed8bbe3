#pragma once

#include <memory>
#include <vector>

#include "sonde/gp/gaussian_process.h"

namespace sonde::gp {

// A sample path written out, up to a constant. With u = (point - origin) ∘ inverse_lengths, it is
//   Σᵢ amplitudeᵢ cos(frequencyᵢ · u + phaseᵢ) + Σⱼ weightⱼ k(u, centerⱼ),
// where k is the kernel with unit scales. Frequencies and centers are rows.
struct PathFormula {
  Vector origin;
  Vector inverse_lengths;
  Matrix frequencies;
  Vector phases;
  Vector amplitudes;
  Kernel kernel = Kernel::kRbf;
  Matrix centers;
  Vector weights;
};

struct Expansion {
  double value = 0;
  Vector gradient;
  Matrix hessian;
};

// A sample path of a Gaussian process.
class Path : public Function {
 public:
  virtual Expansion Expand(const Vector& point) const = 0;
  virtual PathFormula Formula() const = 0;
};

struct PathsWithValues {
  std::vector<std::unique_ptr<const Path>> paths;
  // A column for each path.
  Matrix values;
};

// At least one path, with their values at the points.
PathsWithValues DrawPaths(const GaussianProcess& process, const PointSet& points, Index count, Rng& rng);

}  // namespace sonde::gp
