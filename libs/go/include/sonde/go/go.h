#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sonde/go/groups.h"

// GO (Huang and Wang 2020) splits a bilevel problem with cheap functions into groups of variables that do not
// interact, and gives each to a nested evolutionary algorithm. docs/methods/go.md describes all of it.
//
//   const go::Result result = go::Solve(problem, {}, Rng(seed));
namespace sonde::go {

// kBlCmaEs and kBide follow their sources, kNblea and kBleaq related code; kBlma is a reconstruction.
// kDescent is not the paper's: it nests local searches, and goes with Detection::kBisection.
enum class Algorithm { kBlCmaEs, kBide, kNblea, kBleaq, kBlma, kDescent };

// "bl-cma-es", "bide", "nblea", "bleaq", "blma" and "descent", in the order of the enumeration.
std::vector<std::string> AlgorithmNames();
// Throws InputError for another name.
Algorithm AlgorithmNamed(std::string_view name);

// Budgets are checked between generations, so a run may pass them by one. kDescent stops exactly, once it
// has the groups.
struct Budget {
  // For all groups together, with the grouping.
  Evaluations total;
  // The follower's evaluations in one search for a response. kDescent sets no such limit.
  std::int64_t per_response = 0;
};

// The paper's for 10+10, 25+25, 50+50 and 100+100 variables: the first of these with as many variables as the
// problem. Beyond them the leader's evaluations grow in proportion, and those of a response with the root.
Budget PaperBudget(Index num_variables);

// That, except that kDescent may spend 20 times as many of the leader's evaluations: the paper's limit is
// meant for algorithms in which each costs a whole search of the follower's.
Budget DefaultBudget(Algorithm algorithm, Index num_variables);

// A search ends when its best value has stood still for this many evaluations (equations 17 and 18). `share`
// is the group's part of the level's variables, and `budget` the leader's, or that of a response.
double StagnationWindow(double share, std::int64_t budget);

// What to do for a group of the follower's variables that seems to have many optima (equation 7), of which
// the leader's favourite is wanted.
struct MultipleOptima {
  enum class Rule {
    // As kPublished, unless a second search then finds a response that is better for the follower by 1e-4.
    kChecked,
    // Ranks by both levels from then on (equations 10 and 11).
    kPublished,
    kIgnore,
  };

  Rule rule = Rule::kChecked;
  double min_point_spread = 1.6e-3;  // θ₁
  double max_value_spread = 1.2;     // θ₂
};

// The stopping rules of BL-CMA-ES's own code, for comparison with the counts that its authors published.
struct OriginalStopping {
  // In evaluations.
  std::int64_t leader_window = 750;
  std::int64_t follower_window = 50;
  // The run ends once the leader's objective is within 1e-6 of this.
  std::optional<double> known_optimum;
};

struct Options {
  Algorithm algorithm = Algorithm::kBlCmaEs;
  GroupingOptions grouping;
  // Unset, DefaultBudget plus GroupingCost.
  std::optional<Budget> budget;
  // Local searches in each step for a group of one variable. With 0, such a group is evolved like any other.
  int num_starts = 7;
  MultipleOptima multiple_optima;
  // A GA or DE must stagnate for as many evaluations as this many populations before it stops, however short
  // the paper's window is. With 5, DE still stops by chance in one search of eight in small groups.
  int min_stagnant_generations = 20;
  // Replaces the paper's stopping rules. Only for kBlCmaEs with Detection::kNone.
  std::optional<OriginalStopping> original_stopping;
  // For kDescent, in place of the four above. It multiplies how long a search that has met local optima goes
  // on without finding a better one.
  double patience = 1;
  // If the groups' results join to a point that fails or breaks a constraint, kDescent solves the groups that
  // move it again. That is not in the paper, whose algorithms never search the follower's equally good
  // responses for one that the leader's constraints allow. It may spend the budget once more, for the paper's
  // algorithms with 20 times the leader's part.
  bool repairs_answer = false;
};

// How a run ended. It may have converged to a point that breaks a constraint: see Result::is_feasible.
enum class State { kRunning, kConverged, kOutOfBudget };

struct Progress {
  State state = State::kRunning;
  Evaluations evaluations;
  // Empty before the first step has ended.
  std::vector<Group> groups;
  // The best of every group, joined. A group that has had no step yet is at a random point.
  Vector point;
  // Positions in `groups`.
  std::vector<Index> groups_with_multiple_optima;
  // How many times the groups have all had their turn.
  std::int64_t rounds = 0;
};

// A run that the caller advances. It depends only on the options, the stream and the values that the problem
// returns, so replaying those values resumes it. After the first step the paper's algorithms allocate
// nothing, unless their answer is repaired.
class Solver {
 public:
  // Evaluates nothing. Throws InputError for a wrong problem or option.
  Solver(BilevelProblem problem, const Options& options, Rng rng);
  ~Solver();

  // The first call finds the groups, and each later one gives the next unfinished group, or else the
  // repair, a turn. Returns false when the run has ended. If the problem throws, progress() stays valid but
  // no step may follow.
  bool Step();

  Progress progress() const;

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

struct Result : Progress {
  struct Level {
    double objective = 0;
    // The sum of the positive constraints. Both are infinite if the evaluation failed.
    double violation = 0;
  };

  // Whether both levels could be evaluated at `point`, and all their constraints hold there.
  bool is_feasible() const { return leader.violation == 0 && follower.violation == 0; }

  // At `point`, from one more evaluation of each level, which is not counted.
  Level leader;
  Level follower;
};

Result Solve(const BilevelProblem& problem, const Options& options, Rng rng);

}  // namespace sonde::go
