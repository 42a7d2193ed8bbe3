#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "partition.h"
#include "sonde/gp/internal/large_process.h"

// The parts of a large process. It splits the function as f(x) = mean + φ(x)·u + r(x). The standard normal
// vector u is f at the inducing points Z, whitened, and φ(x) = L⁻¹ k(Z, x) with L Lᵀ = k(Z, Z). The rest r
// has the covariance k(x, x') - φ(x)·φ(x'). All the observations inform u. Given u, each cell's expert
// conditions r on the observations in and around that cell.
namespace sonde::gp {

// Observations less the prior mean, with their noise variances.
struct Residuals {
  Index size() const { return values.size(); }
  Residuals Rows(const std::vector<Index>& rows) const {
    return {points(rows, Eigen::all), values(rows), noises(rows)};
  }
  void Append(const Residuals& more);

  Matrix points;
  Vector values;
  Vector noises;
};

// The belief about u, and what all the experts share.
struct Backbone {
  Backbone(std::shared_ptr<const Posterior> a_prior, const Vector& length_scales,
           const Observations& observations, const LargeOptions& an_options);

  Matrix Scale(const Matrix& points) const { return points * inverse_lengths.asDiagonal(); }
  // A row φ(x) for each point.
  Matrix Features(const Matrix& points) const;
  // The covariance of r at the observations, with their noise, in the lower triangle.
  Matrix CovarianceOfRest(const Residuals& some, const Matrix& features) const;

  std::shared_ptr<const Posterior> prior;
  LargeOptions options;
  double mean = 0;
  double variance = 0;
  Vector inverse_lengths;
  Residuals data;
  Matrix inputs;  // The points, scaled.
  Partition partition;

  Matrix inducing;
  double inducing_jitter = 0;  // On the diagonal of k(Z, Z).
  Matrix inducing_factor;      // L.
  Vector inducing_mean;        // Of u.
  Matrix precision_factor;     // The Cholesky factor of u's precision.
};

// What an expert needs for means, which is little.
struct Summary {
  // Among the backbone's observations and then any further ones. The cell's own are the last of the former.
  std::vector<Index> rows;
  // The greatest remoteness of those of the backbone.
  double reach = 0;
  // The mean is the prior's plus the covariances with the rows' points and then the inducing points, times
  // these.
  Vector weights;
  // For each observation in the cell, the belief about f there without it.
  Marginals held_out;
};

// What it needs for variances too, which is megabytes.
struct Expert {
  Expert(const Backbone& backbone, Residuals observations);
  // With these observations too.
  Expert(const Backbone& backbone, const Expert& base, const Residuals& more);

  // The weights, as in a Summary, of functions whose u is a column of `inducing_values`, and which are to
  // match a column of `targets` at the observations.
  Matrix Weights(const Backbone& backbone, const Matrix& inducing_values, const Matrix& targets) const;

  Residuals data;
  Matrix centers;   // The points, and then the inducing points.
  Matrix factor;    // The Cholesky factor R of CovarianceOfRest.
  Matrix coupling;  // Φᵀ R⁻ᵀ, where Φ has the features of the points.
};

// The experts of one posterior, made when they are first needed. Summaries are kept. Experts are kept while
// the whole process has room for them, and otherwise made again, with the same result. Threads may share it.
class Experts {
 public:
  explicit Experts(std::shared_ptr<const Backbone> backbone);
  // With further observations, which reach only the experts around them and leave u as it is.
  Experts(const std::shared_ptr<const Experts>& base, const Residuals& more);
  Experts(const Experts&) = delete;
  Experts& operator=(const Experts&) = delete;
  ~Experts();

  const Backbone& backbone() const { return *backbone_; }
  const Residuals& further() const { return further_; }
  std::shared_ptr<const Summary> SummaryOf(Index cell) const;
  std::shared_ptr<const Expert> ExpertOf(Index cell) const;
  // Those of the rows of a Summary.
  Matrix PointsAt(const std::vector<Index>& rows) const;

 private:
  struct Slot {
    std::shared_ptr<const Summary> summary;
    std::shared_ptr<const Expert> expert;
  };

  Slot Make(Index cell, std::shared_ptr<const Summary> known) const;
  // The further observations within the reach of a cell's expert.
  std::vector<Index> FurtherRowsOf(Index cell) const;
  Slot Find(Index cell, bool needs_expert) const;

  std::shared_ptr<const Backbone> backbone_;
  // Those without any further observations. Null for those themselves.
  std::shared_ptr<const Experts> root_;
  Residuals further_;
  Matrix further_inputs_;

  mutable std::mutex mutex_;
  mutable std::vector<Slot> slots_;
  // The cells whose experts are kept, with the one that was used last at the end.
  mutable std::vector<Index> kept_;
};

}  // namespace sonde::gp
