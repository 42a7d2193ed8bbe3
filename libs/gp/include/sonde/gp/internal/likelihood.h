#pragma once

#include <functional>
#include <vector>

#include "sonde/gp/gaussian_process.h"

namespace sonde::gp {

// The log marginal likelihood of one data set, with the workspace that makes repeated calls cheap.
class Likelihood {
 public:
  // `noise_factors` are each observation's noise variance, as a multiple of the hyperparameter. Empty
  // means 1.
  Likelihood(Kernel kernel, const Matrix& points, Vector values, Vector noise_factors = {});

  struct Result {
    double value = 0;
    // With respect to the hyperparameters themselves, not their logarithms.
    Hyperparameters gradient;
    // The constant mean that was used.
    double mean = 0;
    // Only if asked for: the average of the observed and the expected information (Gilmour et al. 1995), in
    // the logarithms of the length scales, the output scale and the noise variance. It costs O(n² d).
    Matrix information;
  };

  // With `best_mean`, the given mean gives way to the most likely one, which has a closed form.
  // Throws NumericalError if the largest jitter leaves the covariance matrix singular.
  Result Evaluate(const Hyperparameters& hyperparameters, bool best_mean = false,
                  bool with_information = false);

 private:
  // A few columns of a symmetric matrix, from their diagonal down. Panels lie end to end in `packed_`
  // and `slopes_`, so that the kernel runs over one array that is little more than the lower triangle.
  struct Panel {
    Index first = 0;
    Index columns = 0;
    Index rows = 0;
    Index offset = 0;

    auto In(Vector& storage) const { return Matrix::Map(&storage[offset], rows, columns); }
  };

  void BuildCovariance(const Hyperparameters& hyperparameters);
  // Calls body(group, panel) for each panel. The groups are tasks.
  void ForEachPanel(const std::function<void(Index, const Panel&)>& body) const;
  // Row k is ∂K/∂log ℓₖ times the weights. Call it before the gradient, which overwrites the slopes.
  Matrix LogLengthScaleProducts(const Vector& weights);
  Vector LogLengthScaleGradient(const Vector& weights);

  Kernel kernel_;
  Matrix points_;
  Vector values_;
  Vector noise_factors_;
  std::vector<Panel> panels_;
  Index groups_ = 1;
  Matrix inputs_;
  Vector packed_;
  Vector slopes_;
  Matrix covariance_;  // Later its inverse.
  Matrix factor_;
  Matrix scratch_;
  // For each group, its part of a sum over the panels.
  std::vector<Matrix> products_;
};

}  // namespace sonde::gp
