#pragma once

#include <optional>
#include <string>
#include <vector>

#include "result.h"
#include "sonde/report/internal/figure.h"

// The pictures of report.html. All need at least one observation.
namespace sonde::cli {

struct Picture {
  report::Figure figure;
  std::string caption;
};

// What the pictures are drawn from.
struct Subject {
  const study::Problem& problem;
  const search::Space& space;
  search::Strategy& strategy;
  const Result& result;
  const search::History& history;
  Rng rng;
};

Picture DrawProgress(const Subject& subject);
// For a set of k candidates: each with its uncertainty.
std::optional<Picture> DrawMembers(const Subject& subject);

// `ranked` lists the variables that are not fixed, the most important first.
std::optional<Picture> DrawMap(const Subject& subject, const std::vector<Index>& ranked);
std::optional<Picture> DrawReplies(const Subject& subject, const std::vector<Index>& ranked);
std::optional<Picture> DrawSlices(const Subject& subject, const std::vector<Index>& ranked);
std::optional<Picture> DrawLetters(const Subject& subject, Index variable);

// With a diagnosis for each of the first outputs.
Picture DrawImportance(const Subject& subject, const std::vector<search::Diagnosis>& diagnoses);
Picture DrawCheck(const Subject& subject, const std::vector<search::Diagnosis>& diagnoses);

// The variables that are not fixed, the most important first.
std::vector<Index> RankVariables(const search::Space& space, const Vector& importance);

inline std::vector<double> ToList(const Vector& values) { return {values.begin(), values.end()}; }

}  // namespace sonde::cli
