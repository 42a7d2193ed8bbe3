#pragma once

#include <vector>

#include "sonde/report/internal/figure.h"

namespace sonde::report {

// An axis fitted to its data. It maps values to fractions of its length, which is all that gnuplot sees.
class Scale {
 public:
  // Free ends leave a margin around `values`, but none beyond `edges`. `length` limits the number of ticks.
  Scale(const Axis& axis, const std::vector<double>& values, const std::vector<double>& edges, double length);

  // 0 at the lower end and 1 at the upper. NaN for a value that the axis cannot show.
  double Fraction(double value) const;

  // Those within the ends.
  const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  double Warp(double value) const;

  bool log_;
  // Both are warped.
  double lower_ = 0;
  double upper_ = 1;
  std::vector<Tick> ticks_;
};

// The n + 1 borders of the cells around n increasing centres.
std::vector<double> CellEdges(const std::vector<double>& centers, bool log);

}  // namespace sonde::report
