#pragma once

#include "sonde/gp/gaussian_process.h"

// The yardstick: the Matérn-5/2 model as one would first write it in Eigen, with the same compiler flags, the
// same optimiser and the same number of features. It allocates as it goes and takes its cosines one by one.
namespace sonde::bench {

double PlainLikelihood(const Matrix& points, const Vector& values, const gp::Hyperparameters& h,
                       gp::Hyperparameters& gradient);

Vector PlainPath(const Matrix& points, const Vector& values, const gp::Hyperparameters& h,
                 const Matrix& candidates, Rng& rng);

struct PlainStep {
  Index choice = 0;
  double fit_objective = 0;
};

// A cold fit of the gamma preset, a path, its level set, and the largest variance in that.
PlainStep PlainPsBax(const Matrix& points, const Vector& values, const Matrix& candidates, double threshold,
                     Rng& rng);

}  // namespace sonde::bench
