#pragma once

#include <map>
#include <string>

#include "sonde/gp/internal/ensemble.h"
#include "sonde/search/internal/output_model.h"
#include "sonde/search/strategy.h"

namespace sonde::search {

// The most observations that the models of a task are to be given. The default model takes many, as far as
// the observations with all their features and outputs fit into a few gigabytes. The others are always exact.
Index MostObservations(const Task& task, const StrategyOptions& options);

// How many rounds of joint draws a statement of confidence can afford. A round costs more the more candidates
// there are and, with a large model, the more observations.
inline Index RoundsOfDraws(Index candidates, Index observations) {
  return std::clamp<Index>(400'000 / std::max(candidates, observations > 5000 ? 10 * observations : 0), 2, 8);
}

// Fits each model when it is first asked for, and keeps it while the data and its warm start are the same.
// Without a surrogate in the options it is the default model, gp::FitAdaptively.
class Models {
 public:
  // `prefix` starts the names of its warm starts, where several share one memory.
  Models(Task task, StrategyOptions options, std::string prefix = "");

  // Begins a call of the strategy. `memory` must outlive that call.
  void Prepare(const History& history, const Memory& memory);

  // As the task has it, without any candidates that were made to stand for it.
  const Space& space() const { return task_.space; }
  OutputTraits TraitsOfOutput(Index output) const;
  // The features of the observations.
  const Matrix& features() const { return features_; }

  OutputModel Of(Index output);

  // The belief by which to search for an optimum: about an increasing function of the goal's z that keeps the
  // detail among the good values. A surrogate that the caller chose is tried with and without one warp.
  std::shared_ptr<const gp::Posterior> Objective();

  // The output's model with the others that the data allow. Whatever states a confidence uses it.
  const gp::Ensemble& EnsembleOf(Index output);

  // The models of the objective by which to state what may be gained. A warp that pulls in the best values
  // predicts well, but makes the rare draws beyond them absurdly large, so Objective() takes its place.
  std::pair<OutputModel, gp::Ensemble> ForGain();

  // Each reading of an output as predicted from the others, noise included.
  Estimates HeldOut(Index output);

  // The model's estimate of an output at each observation.
  const Vector& MediansOf(Index output);
  // The variance of a reading's noise where z has these means. A declared noise is constant only before the
  // warp.
  Vector NoiseVariances(Index output, const Vector& means);

  // In the output's units. Unset means that the noise is learned.
  std::optional<double> DeclaredNoise(Index output) const;

  // Whether the readings differ from the truth: by declaration, by replicates or by what the model learns.
  bool IsNoisy(Index output);

  // The observations whose reading of this output is taken for a gross error, in order.
  std::vector<Index> SuspectsOf(Index output);

  // Whether the observations are few enough for an answer that needs no model to consult one.
  bool is_affordable() const { return outputs_.rows() <= MostObservations(task_, options_); }

  // Stores the warm starts of the models that this call used, and adds their remarks and fitting times.
  void Report(Memory& memory, Suggestion& suggestion) const;

  // The CPU time that this call has spent fitting.
  double seconds_spent() const { return seconds_spent_; }

 private:
  struct Fit {
    OutputModel model;
    gp::FittedModel fitted;
    // Only for the default model.
    std::optional<gp::AdaptiveFit> adaptive;
    // If set, `model` is this refinement of `adaptive`.
    std::optional<gp::RefinedFit> refined;
  };

  struct Entry {
    std::vector<double> warm_start;
    Fit fit;
    double seconds = 0;
    bool is_used = false;
    // Worked out when first asked for.
    std::optional<gp::Ensemble> ensemble;
    std::optional<bool> is_noisy;
    std::optional<bool> suits_refinement;
    Vector medians;
  };

  // `make` takes the warm start.
  Entry& Kept(const std::string& name, const std::function<Fit(const std::vector<double>&)>& make);
  Entry& EntryOf(Index output);
  Fit FitDefault(Index output, const std::vector<double>& warm_start) const;
  Fit Refine(Index output, Fit plain, const std::vector<double>& warm_start) const;
  // The options of the default model for readings that have been divided by `scale`.
  gp::AdaptiveOptions OptionsOf(Index output, const Vector& readings, double scale) const;
  Fit FitSurrogate(Index output, const std::vector<double>& warm_start) const;

  Fit FitFormula(Index output) const;

  // IsNoisy, for an output whose noise is not declared.
  bool FindsNoise(Index output);
  // The observations in which the output was measured.
  std::vector<Index> RowsOf(Index output) const;
  // Whether a reading may be taken for a gross error.
  bool MayDoubt(Index output) const { return is_affordable() && DeclaredNoise(output) != 0.0; }

  Task task_;
  StrategyOptions options_;
  std::string prefix_;
  const Memory* memory_ = nullptr;
  Matrix features_;
  Matrix outputs_;
  std::map<std::string, Entry> entries_;
  double seconds_spent_ = 0;
};

// The posterior if each of these points turned out as expected: the mean stays, the variance shrinks. Without
// noise it vanishes at the points, so that nothing is to be gained by going there again.
std::shared_ptr<const gp::Posterior> ConditionOnMean(std::shared_ptr<const gp::Posterior> posterior,
                                                     const Matrix& features, bool with_noise = true);

}  // namespace sonde::search
