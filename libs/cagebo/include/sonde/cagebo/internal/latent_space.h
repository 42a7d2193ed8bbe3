#pragma once

#include "sonde/cagebo/cagebo.h"

namespace sonde::cagebo {

// An autoencoder that has learned a task's examples, between the task's points and the latent ones.
class LatentSpace {
 public:
  // Trains it, unless the cache has it. The examples are the seed, so runs with different seeds share a
  // model.
  LatentSpace(const search::Task& task, const search::StrategyOptions& strategy_options,
              const CageOptions& options);

  Index dimension() const { return model_->dimension(); }
  Encodings Encode(const Matrix& points) const;
  // Points of the space: within its bounds, rounded, and with the likeliest labels.
  Matrix Decode(const Matrix& latent) const;
  // The same, shifted so that `origin`, a latent row, gives exactly `point`, however well the model knows it.
  Matrix DecodeAround(const Matrix& latent, const Matrix& origin, const Matrix& point) const;

  // Draws from the encodings of uniformly chosen points.
  static Matrix Draw(const Encodings& encodings, Index count, Rng& rng);

 private:
  Matrix Inputs(const Matrix& points) const;
  Matrix Points(const Matrix& inputs) const;

  search::Space space_;
  // input = (feature - centre) * scale.
  Eigen::Array<double, 1, Eigen::Dynamic> centers_, scales_;
  std::shared_ptr<const LatentModel> model_;
};

// For each of `points`, the latent point that MakePaperCageBo proposed when it suggested that one, going by
// its memory; or else the mean of its encoding.
Matrix ProposedLatents(const LatentSpace& latent_space, const Matrix& points, const search::Memory& memory);

}  // namespace sonde::cagebo
