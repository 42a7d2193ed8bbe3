#pragma once

#include <memory>
#include <vector>

#include "sonde/lookahead/internal/tree.h"
#include "sonde/solvers/internal/box.h"

namespace sonde::lookahead {

// Where the points of a step may lie: at `points`, and wherever their free coordinates can take them.
struct Region {
  // Evenly spaced points of an interval.
  static Region Line(double lower, double upper, Index count);

  solvers::Box box;
  Matrix points;
  Eigen::ArrayX<bool> is_free;
};

// One step of an optimisation, which maximises.
struct Situation {
  std::shared_ptr<const gp::Posterior> posterior;
  double best = 0;
  Region now;
  Region later;
};

struct SearchOptions {
  Index starts = 5;
  // A climb ends when a step gains less than this share of the value.
  double tolerance = 1e-4;
  int max_iterations = 30;
  // Trees have kinks, where a line search fails and the climb ends. This is how long it tries.
  int max_probes = 5;
};

// How hard the stages below the root look for their best points.
enum class Effort {
  kHeld,      // They keep their `choice`.
  kScreened,  // They take the best of the pool, and stages beyond them count for nothing.
  kPolished,  // They climb from the better of that and their last choice.
};

struct Maximum {
  // The root's points, end to end.
  Vector x;
  double value = 0;
};

class Fantasies;

// Evaluates and maximises trees. Not for use by two threads at once.
class Planner {
 public:
  explicit Planner(Situation situation, const SearchOptions& options = {});
  ~Planner();

  const Situation& situation() const { return situation_; }

  // Unless it is null, `gradient` gets that by x with the inner maximisers held, which by the envelope
  // theorem is the whole of it. It must be null for kScreened.
  double Value(Stage& root, const Vector& x, Effort effort = Effort::kPolished, Vector* gradient = nullptr);

  Maximum Climb(Stage& root, const Vector& start);

  // From the best points of the region that lie apart. The largest comes first.
  std::vector<Maximum> LocalMaxima(Stage& root);

 private:
  class Walk;

  Situation situation_;
  SearchOptions options_;
  std::unique_ptr<Fantasies> fantasies_;
};

}  // namespace sonde::lookahead
