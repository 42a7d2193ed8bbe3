#pragma once

#include "landscape.h"
#include "side.h"

namespace sonde::go {

// A side whose variables are scaled to the unit cube, and which never passes its budget: from there on every
// evaluation fails without being made.
class UnitSide {
 public:
  // `noise` is that of the whole level.
  UnitSide(Side& side, const Group::Level& part, const Noise& noise, std::int64_t budget)
      : side_(side),
        noise_{noise.objective, noise.constraints(part.constraints)},
        budget_(budget),
        values_(side.size()) {}

  const Vector& FromUnit(const Vector& x) {
    values_ = side_.box().lower + x.cwiseProduct(side_.box().upper - side_.box().lower);
    side_.box().Clip(values_);
    return values_;
  }
  Vector ToUnit(const Vector& values) const {
    return (values - side_.box().lower).cwiseQuotient(side_.box().upper - side_.box().lower);
  }

  void Place(const Vector& x) { side_.Place(FromUnit(x)); }

  // At whatever both sides have placed. The sample's `x` is left alone.
  void Evaluate(Sample& sample) {
    has_run_out_ = side_.spent() >= budget_;
    sample.fitness = has_run_out_ ? Fitness() : side_.Evaluate();
    sample.constraints = side_.constraints();
  }

  Index size() const { return side_.size(); }
  const Noise& noise() const { return noise_; }
  // Whether an evaluation has been refused.
  bool has_run_out() const { return has_run_out_; }

 private:
  Side& side_;
  Noise noise_;
  std::int64_t budget_;
  Vector values_;
  bool has_run_out_ = false;
};

}  // namespace sonde::go
