#pragma once

#include <optional>
#include <span>
#include <vector>

#include "sonde/gp/gaussian_process.h"

namespace sonde::gp {

// The warps and hyperparameters that were chosen for many observations. A few more hardly move them, so they
// are kept until the data have grown by a fifth.
struct Settled {
  struct Model {
    // A position in WarpForms().
    std::size_t form = 0;
    Hyperparameters hyperparameters;
    double log_evidence = 0;
  };

  // Checks everything, since the numbers may come from a file.
  static std::optional<Settled> Read(std::span<const double> stored, Index dimension);
  void AppendTo(std::vector<double>& stored) const;

  bool HoldsFor(double observations) const { return observations > 0.9 * size && observations < 1.2 * size; }

  // The number of observations then.
  double size = 0;
  // The best model, and then any other by which to search for the maximum.
  std::vector<Model> models;
};

}  // namespace sonde::gp
