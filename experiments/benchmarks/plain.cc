#include "plain.h"

#include <numbers>

#include <Eigen/Cholesky>

#include "sonde/bax/base_algorithm.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/data.h"
#include "sonde/solvers/internal/lbfgs.h"

namespace sonde::bench {
namespace {

using Eigen::ArrayXXd;

ArrayXXd SquaredGaps(const Matrix& a, const Matrix& b, const gp::Hyperparameters& h, Index column) {
  return ((a.col(column).replicate(1, b.rows()).rowwise() - b.col(column).transpose()) /
          h.length_scales[column])
      .array()
      .square();
}

// sqrt(5) r.
ArrayXXd Roots(const Matrix& a, const Matrix& b, const gp::Hyperparameters& h) {
  ArrayXXd sum = ArrayXXd::Zero(a.rows(), b.rows());
  for (Index column = 0; column < a.cols(); ++column) sum += SquaredGaps(a, b, h, column);
  return (5 * sum).sqrt();
}

Matrix Matern(const ArrayXXd& roots, const gp::Hyperparameters& h) {
  return h.output_scale * (1 + roots + roots.square() / 3) * (-roots).exp();
}

Eigen::LLT<Matrix> Factor(const Matrix& kernel, const gp::Hyperparameters& h) {
  return Eigen::LLT<Matrix>(
      Matrix(kernel + h.noise_variance * Matrix::Identity(kernel.rows(), kernel.cols())));
}

}  // namespace

double PlainLikelihood(const Matrix& points, const Vector& values, const gp::Hyperparameters& h,
                       gp::Hyperparameters& gradient) {
  const Index n = values.size();
  const ArrayXXd roots = Roots(points, points, h);
  const Matrix kernel = Matern(roots, h);
  const Eigen::LLT<Matrix> factor = Factor(kernel, h);
  const Vector residuals = values.array() - h.mean;
  const Vector weights = factor.solve(residuals);
  const Matrix w = weights * weights.transpose() - factor.solve(Matrix::Identity(n, n));
  const ArrayXXd slopes = w.array() * (5.0 / 3 * h.output_scale) * (1 + roots) * (-roots).exp();
  gradient = {Vector(points.cols()), 0.5 * w.cwiseProduct(kernel).sum() / h.output_scale, 0.5 * w.trace(),
              weights.sum()};
  for (Index j = 0; j < points.cols(); ++j) {
    gradient.length_scales[j] = 0.5 * (slopes * SquaredGaps(points, points, h, j)).sum() / h.length_scales[j];
  }
  return -0.5 * residuals.dot(weights) - factor.matrixLLT().diagonal().array().log().sum() -
         0.5 * static_cast<double>(n) * std::log(2 * std::numbers::pi);
}

Vector PlainPath(const Matrix& points, const Vector& values, const gp::Hyperparameters& h,
                 const Matrix& candidates, Rng& rng) {
  const Index waves = gp::PathOptions().features / 2;
  Matrix frequencies = h.length_scales.cwiseInverse().asDiagonal() * NormalMatrix(points.cols(), waves, rng);
  for (auto frequency : frequencies.colwise()) frequency /= std::sqrt(rng.Gamma(2.5, 2.5));
  const Matrix weights = std::sqrt(h.output_scale / static_cast<double>(waves)) * NormalMatrix(waves, 2, rng);
  const auto prior = [&](const Matrix& at) -> Vector {
    const ArrayXXd angles = at * frequencies;
    return h.mean + (Matrix(angles.sin()) * weights.col(0) + Matrix(angles.cos()) * weights.col(1)).array();
  };
  const Vector mismatch =
      values - prior(points) - std::sqrt(h.noise_variance) * NormalMatrix(values.size(), 1, rng);
  return prior(candidates) + Matern(Roots(candidates, points, h), h) *
                                 Factor(Matern(Roots(points, points, h), h), h).solve(mismatch);
}

PlainStep PlainPsBax(const Matrix& points, const Vector& values, const Matrix& candidates, double threshold,
                     Rng& rng) {
  const auto standardization = gp::Standardization::Of(values);
  const Vector standardized = standardization.Apply(values);
  // The logarithms of two length scales, the output scale and the noise, and then the mean.
  const auto unpack = [](const Vector& x) {
    return gp::Hyperparameters{x.head(2).array().exp(), std::exp(x[2]), std::exp(x[3]), x[4]};
  };
  const Eigen::Array4d shapes = {3, 3, 2, 1.1};
  const Eigen::Array4d rates = {6, 6, 0.15, 0.05};
  const auto objective = [&](const Vector& x, Vector& gradient) {
    gp::Hyperparameters g;
    const double likelihood = PlainLikelihood(points, standardized, unpack(x), g);
    const Eigen::Array4d logs = x.head(4);
    gradient << g.length_scales, g.output_scale, g.noise_variance, g.mean;
    gradient.head(4) = gradient.head(4).array() * logs.exp() + shapes - 1 - rates * logs.exp();
    gradient /= static_cast<double>(values.size());
    const Eigen::Array4d constants =
        shapes * rates.log() - shapes.unaryExpr([](double a) { return std::lgamma(a); });
    return (likelihood + (constants + (shapes - 1) * logs - rates * logs.exp()).sum()) /
           static_cast<double>(values.size());
  };
  const double start = std::log(std::numbers::ln2);
  const solvers::LocalMaximum fit =
      solvers::MaximizeInBox(objective, Vector{{start, start, start, std::log(2), 0}},
                             {Vector{{-18, -18, -18, std::log(1e-4), -100}}, Vector::Constant(5, 18)});
  const gp::Hyperparameters h = unpack(fit.x);

  const std::vector<Index> set =
      bax::LevelSet(standardization.Undo(PlainPath(points, standardized, h, candidates, rng)), threshold);
  const Matrix whitened = Factor(Matern(Roots(points, points, h), h), h)
                              .matrixL()
                              .solve(Matern(Roots(points, candidates(set, Eigen::all), h), h));
  Index widest = 0;
  whitened.colwise().squaredNorm().minCoeff(&widest);
  return {.choice = set[widest], .fit_objective = fit.value};
}

}  // namespace sonde::bench
