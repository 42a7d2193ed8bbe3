#pragma once

#include <optional>
#include <vector>

#include "sonde/gp/internal/data.h"

namespace sonde::gp {

// A kind of warp, apart from any data. Each is a concave function of d, the distance from the lowest value
// upwards or from the highest downwards, and so pulls in the tail at the other end.
struct WarpForm {
  enum class Shape {
    kIdentity,
    kLogarithm,         // Of the values themselves, which must have one sign.
    kShiftedLogarithm,  // log(c + d), where c is the median d times 2^rung.
    kExponential,       // 1 - exp(-rung d / range), which undoes a logarithm.
  };

  bool operator==(const WarpForm&) const = default;

  Shape shape = Shape::kIdentity;
  // Whether the tail that is pulled in is that of the high values. The plain logarithm finds its own.
  bool pulls_in_high = false;
  int rung = 0;
};

// An increasing map of the real line onto itself, from an output's values to the latent scale on which a
// model describes them. It gives its data mean 0 and deviation 1, and goes on straight beyond them.
class Warp {
 public:
  struct Applied;

  // Nothing if the form does not suit the values. `sorted` holds the same, in increasing order.
  static std::optional<Applied> Apply(const WarpForm& form, const Vector& values, const Vector& sorted);

  double Latent(double value) const;
  double Value(double latent) const;
  // Of Latent, at one of the data.
  double Slope(double value) const;

  // The distance from the data to the pole of a logarithm, and infinity for the other shapes.
  double DistanceToPole() const;
  bool pulls_in_high() const { return form_.shape != WarpForm::Shape::kIdentity && direction_ > 0; }
  const WarpForm& form() const { return form_; }

 private:
  // A stretch without data, between two bent distances. It is narrowed, so that a penalty such as 1e20 ends
  // up just beyond the other values. The slope at the data stays the same.
  struct Gap {
    double start = 0;
    double end = 0;
  };

  double Distance(double value) const { return direction_ * (value - anchor_) / width_; }
  double Bend(double distance) const;
  double Unbend(double bent) const;
  double BendSlope(double distance) const;
  double NarrowGaps(double bent) const;
  double WidenGaps(double narrowed) const;

  WarpForm form_;
  double anchor_ = 0;
  double direction_ = 1;
  double width_ = 1;
  // The distances between which it bends.
  double nearest_ = 0;
  double farthest_ = 0;
  std::vector<Gap> gaps_;
  Standardization standardization_;
};

struct Warp::Applied {
  Warp warp;
  Vector latent;
  // The sum of the logarithms of the slopes, which makes likelihoods under different warps comparable.
  double log_jacobian = 0;
};

}  // namespace sonde::gp
