#pragma once

#include <vector>

#include "sonde/study/internal/access.h"

// A strategy's answers and predictions, in the user's names and units.
namespace sonde::study {

// The searcher's strategy must be ready for questions about the snapshot.
Analysis AnalyzeSnapshot(Searcher& searcher, Snapshot snapshot, const Rng& rng, const ResultOptions& options);

std::vector<Prediction> PredictAt(Searcher& searcher, const search::History& history, const Matrix& points,
                                  const PredictOptions& options);

// The point of a trial, with all that it measured.
Point PointOf(const CheckedProblem& problem, const Trial& trial);

}  // namespace sonde::study
