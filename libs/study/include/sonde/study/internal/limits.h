#pragma once

#include <cstddef>
#include <cstdint>

// What a study refuses to go beyond. docs/storage.md lists the same numbers.
namespace sonde::study {

inline constexpr std::size_t kMostVariables = 200;
inline constexpr std::size_t kMostOutputs = 100;
// The most variables, and the most outputs, for the method go, which fits no model.
inline constexpr std::size_t kMostForGo = 1000;
inline constexpr std::size_t kMostCandidates = 1'000'000;
inline constexpr std::size_t kMostRules = 200;
// The rows, and the cells, of a table of descriptors.
inline constexpr std::size_t kMostDescribedLabels = 3000;
inline constexpr std::size_t kMostDescriptorCells = 2'000'000;
inline constexpr std::size_t kMostExamples = 100'000;
// Examples times features.
inline constexpr std::size_t kMostExampleFeatures = 20'000'000;
// For any model. Searcher::most_observations says what a problem's own takes.
inline constexpr std::ptrdiff_t kMostObservations = 100'000;
inline constexpr std::int64_t kLargestTrialId = 1'000'000'000'000'000;
inline constexpr std::size_t kMostProblemMegabytes = 10;

// The most trials that can be told, with this many variables and outputs. Reading them all takes about 3 GB.
constexpr std::int64_t MostTrials(std::size_t columns) {
  return static_cast<std::int64_t>(14'000'000 / (columns + 4));
}

}  // namespace sonde::study
