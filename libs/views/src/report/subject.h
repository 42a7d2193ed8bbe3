#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sonde/search/internal/goal.h"
#include "sonde/study/internal/access.h"

namespace sonde::views {

// The study that a report is about, unless its method is go.
//
// Its *quantities* are all that a point gives: the outputs of the strategy's task, then the other known
// outputs, and then any desirability. The page's script knows a variable or a quantity as a *column*, and
// counts the variables first.
struct Subject {
  Subject(const study::CheckedProblem& checked, const study::Analysis& analysis);

  const search::Variable& variable(Index position) const { return space.variables()[position]; }
  Index ColumnOf(Index quantity) const { return space.dimension() + quantity; }
  // Whether the answer is a part of the space, rather than a few points.
  bool has_area() const { return traits.threshold || traits.has_ranges; }
  // Whether the quantity is a column of the candidates, and so has no values between them.
  bool IsLookedUp(Index quantity) const;

  // A row of quantities for each point, given a row of the task's outputs. NaN where one is not defined.
  Matrix QuantitiesAt(const Matrix& points, const Matrix& outputs) const;
  // The variables that exist at the point, by name.
  study::Values ValuesAt(const Vector& point) const;

  const study::CheckedProblem& problem;
  const study::Result& result;
  const search::Answer& answer;
  const std::vector<search::Suspect>& suspects;
  // The checks of the models that came with the result, if any did.
  const std::vector<study::ModelCheck>& result_checks;
  const study::Snapshot& snapshot;
  const search::History& history;
  const search::Space& space;
  search::Strategy& strategy;
  search::GoalTraits traits;
  // The most results that the model of this problem takes.
  Index most_observations;
  std::vector<std::string> quantities;
  // Its position among the quantities, if the goal has one.
  std::optional<Index> desirability;
  // For each trial of the snapshot, its place among the finished ones, from 1. NaN if it has not finished.
  std::vector<double> evaluation_numbers;
};

// Why the report shows no model, as a sentence. Empty if it shows one.
std::string WhyNoModel(const Subject& subject);

// At most `most` of the numbers 0, ..., count - 1, evenly spread from the first to the last.
std::vector<Index> EvenSample(Index count, Index most);

}  // namespace sonde::views
