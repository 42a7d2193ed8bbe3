#pragma once

#include <optional>

#include "sonde/gp/internal/adaptive.h"
#include "sonde/search/task.h"

// The model of a strategy that is given no surrogate. docs/model.md describes it.
namespace sonde::search {

// Its priors.
gp::FitOptions DefaultFitOptions(Index features);

// What its readings may choose from for one output.
gp::AdaptiveOptions DefaultModelOptions(const Task& task, Index output, const Vector& readings);

// For an output whose readings and limits say that it is never negative, a small value that none is below.
std::optional<double> FloorOf(const Goal& goal, Index output, const Vector& readings);

}  // namespace sonde::search
