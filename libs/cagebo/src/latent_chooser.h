#pragma once

#include <optional>

#include "chooser.h"
#include "sonde/cagebo/internal/latent_space.h"
#include "sonde/core/errors.h"

namespace sonde::cagebo {

// With fewer different feasible examples there is nothing to learn.
inline constexpr Index kFewestExamples = 10;

// What both forms of CageBO share. The model is trained, and the examples are encoded, when first needed.
class LatentChooser : public Chooser {
 public:
  explicit LatentChooser(CageOptions options) : options_(std::move(options)) {
    if (!options_.autoencoder) throw InputError("CageBO needs an autoencoder");
    RequireAtLeast("numeric_range", options_.numeric_range, 1e-6);
    RequireAtLeast("beta", options_.beta, 0);
    RequireAtLeast("posterior_draws", options_.posterior_draws, 1);
    RequireAtLeast("prior_draws", options_.prior_draws, 0);
    RequireAtLeast("local_draws", options_.local_draws, 0);
    RequireAtLeast("local_deviation", options_.local_deviation, 0);
  }

 protected:
  const CageOptions& options() const { return options_; }

  const LatentSpace& Latent(const Setting& setting) {
    if (!latent_space_) latent_space_.emplace(setting.task, setting.options, options_);
    return *latent_space_;
  }

  const Encodings& EncodedExamples(const Setting& setting) {
    if (!encodings_) encodings_ = Latent(setting).Encode(setting.pool.candidates());
    return *encodings_;
  }

 private:
  CageOptions options_;
  std::optional<LatentSpace> latent_space_;
  std::optional<Encodings> encodings_;
};

}  // namespace sonde::cagebo
