#include "sonde/cagebo/internal/latent_space.h"

#include <fmt/format.h>

#include "fingerprint.h"
#include "sonde/core/sampling.h"

namespace sonde::cagebo {

LatentSpace::LatentSpace(const search::Task& task, const search::StrategyOptions& strategy_options,
                         const CageOptions& options)
    : space_(task.space), centers_(space_.feature_count()), scales_(space_.feature_count()) {
  for (Index feature = 0; feature < space_.feature_count(); ++feature) {
    const bool is_label = space_.variables()[space_.feature_owners()[feature]].has_labels();
    centers_[feature] = is_label ? 0 : 0.5;
    scales_[feature] = is_label ? 1 : options.numeric_range;
  }
  const Matrix feasible = Inputs(task.examples.value().feasible);
  const Matrix infeasible = Inputs(task.examples->infeasible);
  const std::string data = fmt::format("{:.0f} {:.0f}", Fingerprint(feasible), Fingerprint(infeasible));
  const auto train = [&] {
    Rng rng = Rng(0).Stream(data);
    return options.autoencoder->Train(feasible, infeasible, rng, strategy_options.on_progress);
  };
  const search::Cache& cache = strategy_options.cache;
  model_ = options.autoencoder->Load(
      cache ? cache(options.autoencoder->Describe() + " on " + data, train) : train(),
      space_.feature_count());
}

Matrix LatentSpace::Inputs(const Matrix& points) const {
  return (space_.Encode(points).array().rowwise() - centers_).rowwise() * scales_;
}

Matrix LatentSpace::Points(const Matrix& inputs) const {
  return space_.Decode((inputs.array().rowwise() / scales_).rowwise() + centers_);
}

Encodings LatentSpace::Encode(const Matrix& points) const { return model_->Encode(Inputs(points)); }

Matrix LatentSpace::Decode(const Matrix& latent) const { return Points(model_->Decode(latent)); }

Matrix LatentSpace::DecodeAround(const Matrix& latent, const Matrix& origin, const Matrix& point) const {
  const Eigen::RowVectorXd error = Inputs(point) - model_->Decode(origin);
  return Points(model_->Decode(latent).rowwise() + error);
}

Matrix LatentSpace::Draw(const Encodings& encodings, Index count, Rng& rng) {
  Matrix latent = NormalMatrix(count, encodings.mean.cols(), rng);
  for (auto row : latent.rowwise()) {
    const Index source = rng.Below(encodings.mean.rows());
    row = encodings.mean.row(source) + encodings.deviation.row(source).cwiseProduct(row);
  }
  return latent;
}

}  // namespace sonde::cagebo
