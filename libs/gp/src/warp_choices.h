#pragma once

#include <optional>
#include <vector>

#include "sonde/gp/internal/adaptive.h"

namespace sonde::gp {

// Every form that a default model may take. The identity comes first. Elsewhere a form is a position here.
const std::vector<WarpForm>& WarpForms();

// The log prior odds of a form against the identity. A form pays for being one of many, and for a sharp bend.
double LogPriorOf(const WarpForm& form);

// One output's readings under each warp that suits them. The constructor's arguments must outlive it.
class WarpChoices {
 public:
  WarpChoices(const Matrix& points, const Vector& values, const AdaptiveOptions& options);

  // The rows on which models are compared, and to which the Jacobians refer: all, or a sample of many.
  const std::vector<Index>& rows() const { return rows_; }
  bool is_sample() const { return std::ssize(rows_) < values_.size(); }

  // Empty if the form does not suit the readings.
  const std::optional<Warp::Applied>& operator[](std::size_t form) const { return warps_[form]; }

  // The latent data under a form that suits, and the options with which they are fitted.
  AdaptiveFit Pose(std::size_t form) const;

 private:
  const Matrix& points_;
  const Vector& values_;
  const AdaptiveOptions& options_;
  std::vector<Index> rows_;
  std::vector<std::optional<Warp::Applied>> warps_;
};

}  // namespace sonde::gp
