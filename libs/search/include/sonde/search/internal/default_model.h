#pragma once

#include <map>
#include <optional>

#include "sonde/gp/internal/adaptive.h"
#include "sonde/search/task.h"

// The model of a strategy that is given no surrogate. docs/methods/model.md describes it.
namespace sonde::search {

// The default model's priors and limits.
gp::FitOptions DefaultFitOptions(Index features);

// Whether the readings form two clusters, with one of the goal's limits on this output well between them.
bool JumpsAcrossLimit(const Goal& goal, Index output, const Vector& readings);

// The priors and the warps that are allowed for one output.
gp::AdaptiveOptions DefaultModelOptions(const Task& task, Index output, const Vector& readings);

// Whether the model goes on to gp::Refine: for the edge of a set, in few enough variables.
bool NeedsRefinedModel(const Task& task);

// For an output whose readings and limits say that it is never negative, a small value that none is below.
std::optional<double> FloorOf(const Goal& goal, Index output, const Vector& readings);

// The goal's limits on this output that equal several of its readings, as "at least 1" does for a flag. A
// smooth model would put such readings on either side by chance, so each is moved halfway to the nearest
// reading across it.
std::map<double, double> MovedLimits(const Goal& goal, Index output, const Vector& readings);

}  // namespace sonde::search
