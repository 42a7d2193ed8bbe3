#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "sonde/core/matrix.h"
#include "sonde/core/random.h"

namespace sonde::cagebo {

// For each point a row: independent Gaussians over its latent coordinates.
struct Encodings {
  Matrix mean;
  Matrix deviation;
};

// A two-way map between feasible points and a latent space whose prior is the standard normal.
class LatentModel {
 public:
  virtual ~LatentModel() = default;

  virtual Index dimension() const = 0;
  virtual Encodings Encode(const Matrix& points) const = 0;
  virtual Matrix Decode(const Matrix& latent) const = 0;
};

// A kind of latent model. sonde/neural/autoencoder.h makes the paper's.
class Autoencoder {
 public:
  using Progress = std::function<void(const std::string&)>;

  virtual ~Autoencoder() = default;

  // Differs between any two that would train differently.
  virtual std::string Describe() const = 0;

  // Returns the weights, which depend on the arguments alone. `infeasible` may have no rows, and `progress`
  // may be null. Throws NumericalError if the training diverges.
  virtual std::vector<double> Train(const Matrix& feasible, const Matrix& infeasible, Rng& rng,
                                    const Progress& progress) const = 0;

  // For points with this many coordinates. Throws InputError if the weights are not those of such a model.
  virtual std::unique_ptr<const LatentModel> Load(std::vector<double> weights, Index inputs) const = 0;
};

}  // namespace sonde::cagebo
