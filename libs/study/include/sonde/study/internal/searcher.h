#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "sonde/core/errors.h"
#include "sonde/search/internal/row_index.h"
#include "sonde/search/strategy.h"
#include "sonde/study/internal/checked_problem.h"
#include "sonde/study/study.h"
#include "sonde/study/trial.h"

namespace sonde::study {

// A study's trials at one moment, and the same as a strategy takes them.
struct Snapshot {
  Index Count(State state) const;
  // The trial of a row of the history.
  const Trial& TrialOf(Index observation) const { return trials[observed[observation]]; }

  std::vector<Trial> trials;
  search::History history;
  // For each observation of the history, its position in `trials`.
  std::vector<std::size_t> observed;
  // The points about which ToHistory was asked.
  Matrix queries;
};

// A problem with its strategy, and the translation between trials and the strategy's points.
class Searcher {
 public:
  // Throws InputError for a space or a method that will not do.
  explicit Searcher(CheckedProblem problem);

  const CheckedProblem& problem() const { return problem_; }
  // Both are replaced when ToHistory meets other restrictions, new labels, or new values of a fixed variable.
  const search::Space& space() const { return *space_; }
  // Not for a method that runs its own loop, which has none.
  search::Strategy& strategy() { return *strategy_; }
  // The next ToHistory builds a new one.
  void DiscardStrategy() { circumstances_.reset(); }
  // For this problem's models. The check throws InputError for more.
  Index most_observations() const { return most_observations_; }
  void CheckModelLimit(Index observations) const;
  // Changes with anything that a strategy's memory depends on, other than the data.
  std::string Fingerprint() const;

  // Throws InputError if the problem has changed in a way that finished trials cannot follow.
  void CheckData(const std::vector<Trial>& trials) const;
  // The same for one trial after another. `dropped` starts empty, and is handed on from each call to the
  // next.
  void CheckTrial(const Trial& trial, Values& dropped) const;
  // `queries` are points to ask the model about. The space takes in their labels too.
  Snapshot ToHistory(std::vector<Trial> trials, const std::vector<Values>& queries = {},
                     const Restrictions& restrictions = {});

  // The trial's values for those of today's variables that exist there. Nothing if one is missing or will not
  // do.
  std::optional<Values> VariablesOf(const Trial& trial) const;
  // Whether the strategy could have suggested these values, without restrictions and with the latest ones.
  bool Contains(const Values& variables);
  bool MeetsRestrictions(const Values& variables);
  // The rule that the values break by more than the rounding of typed numbers, or null.
  const search::Expression* BrokenRule(const Values& variables);
  // For values that it Contains: whether there are no hidden rules, or an example or the check says that they
  // hold.
  bool IsKnownFeasible(const Values& variables);

  // A trial that is not yet stored, with what its candidate carries.
  Trial TrialAt(const Vector& point) const;
  Values CarriedAt(const Values& variables);
  // The known outputs that have a value at the point.
  Values KnownAt(const Vector& point) const;

 private:
  // What the data and a call add to the problem, and the space and the strategy were built for.
  struct Circumstances {
    bool operator==(const Circumstances&) const = default;

    // For each dimension, the labels that are not its own.
    std::vector<std::vector<std::string>> other_labels;
    // For each fixed number of which the data holds other values, the range of them all.
    std::map<std::size_t, std::pair<double, double>> context_ranges;
    Restrictions restrictions;
  };

  Circumstances CircumstancesOf(const Matrix& observed, const Restrictions& restrictions) const;
  void Build(Circumstances circumstances);
  search::Space MakeSpace(const Circumstances& circumstances, const Restrictions& restrictions) const;
  void MakeStrategy();
  // Without the restrictions.
  const search::Space& whole_space() const { return unrestricted_ ? *unrestricted_ : *space_; }

  Matrix Points(const std::vector<Values>& variables);
  Vector Point(const Values& variables);
  Matrix Outputs(const Snapshot& snapshot) const;
  // `todays` are the trial's values for those of today's variables that exist there.
  void CheckDone(const Trial& trial, const Values& todays, Values& dropped) const;
  std::optional<std::string> Objection(const Trial& trial, const Values& todays) const;

  CheckedProblem problem_;
  std::set<std::string> inputs_;
  // Unset after a failure to build.
  std::optional<Circumstances> circumstances_;
  std::optional<search::Space> space_;
  // Only under rules, which keep some candidates out of the space.
  std::optional<search::RowIndex> all_candidates_;
  // Only under restrictions.
  std::optional<search::Space> unrestricted_;
  std::unique_ptr<search::Strategy> strategy_;
  Index most_observations_ = 0;
};

// Rethrows an error about the problem as a whole with the name of its file.
[[noreturn]] void RefuseProblem(const CheckedProblem& problem, const InputError& error);

}  // namespace sonde::study
