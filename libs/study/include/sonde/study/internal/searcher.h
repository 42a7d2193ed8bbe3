#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sonde/search/strategy.h"
#include "sonde/study/internal/problem.h"
#include "sonde/study/internal/trial.h"

namespace sonde::study {

// A study's trials at one moment, and the same as a strategy takes them.
struct Snapshot {
  Index Count(State state) const;

  std::vector<Trial> trials;
  search::History history;
  // For each observation of the history, its position in `trials`.
  std::vector<std::size_t> observed;
};

// A problem with its strategy, and the translation between trials and the strategy's points.
class Searcher {
 public:
  // Throws InputError for a space or a method that will not do.
  explicit Searcher(Problem problem);

  const Problem& problem() const { return problem_; }
  // Both are replaced when a label appears that the candidates lack.
  const search::Space& space() const { return *space_; }
  search::Strategy& strategy();  // Throws InputError for the method go, which is none.
  // Changes with anything that a strategy's memory depends on, other than the data.
  std::string Fingerprint() const;

  // Throws InputError if the problem has changed in a way that finished trials cannot follow.
  void CheckData(const std::vector<Trial>& trials) const;
  Snapshot Digest(std::vector<Trial> trials);

  // The trial's values for today's variables. Nothing if one is missing or will not do.
  std::optional<Values> VariablesOf(const Trial& trial) const;
  Matrix Points(const std::vector<Values>& variables);
  // Whether the strategy could have suggested these values.
  bool Contains(const Values& variables);
  // For such values: whether there are no hidden rules, or an example or their check says that they hold.
  bool IsKnownFeasible(const Values& variables);

  // A trial that is not yet stored, with what its candidate carries.
  Trial TrialAt(const Vector& point) const;
  Values CarriedAt(const Values& variables);

 private:
  void Build();
  std::size_t LabelCount() const;
  Vector Point(const Values& variables);
  std::optional<std::string> Objection(const Trial& trial) const;

  Problem problem_;
  std::optional<search::Space> space_;
  std::unique_ptr<search::Strategy> strategy_;
  std::size_t labels_in_space_ = 0;
};

}  // namespace sonde::study
