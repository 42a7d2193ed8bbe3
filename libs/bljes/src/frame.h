#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "sonde/bljes/internal/pool.h"
#include "sonde/search/internal/rule.h"

// What the bilevel strategies share.
namespace sonde::bljes {

// The models of all outputs, and the game in their units. An increasing warp of an output changes no reply
// and no solution.
struct Beliefs {
  // Points with the `awaited` features count as having turned out as expected.
  Beliefs(const search::Evidence& evidence, const Matrix& awaited);

  // A column for each output.
  Matrix Means(const Matrix& features) const;

  std::vector<std::shared_ptr<const gp::Posterior>> posteriors;
  Game game;
};

// The bilevel problem solved on the posterior means. Nothing if they make no point feasible.
std::optional<Vector> SolveMeans(const search::Space& space, const Beliefs& beliefs, int rounds);

// What may be evaluated next. Without a level, an evaluation measures both.
class Openings {
 public:
  Openings(const search::Evidence& evidence, const search::Batch& batch);

  // Each level if decoupled, and otherwise just none.
  std::vector<std::optional<Level>> kinds() const;

  // How many evaluations come before the next, those under way included.
  Index turn() const { return history_.tried() + batch_.points().rows(); }
  // Whether no level has been measured there or is being, even if repeats are allowed.
  bool IsUntried(const Vector& point) const;

  bool IsOpen(const Vector& point, std::optional<Level> level) const;
  // The scores, with minus infinity at the points that are not allowed or not safe.
  Vector Masked(const Pool& pool, const Vector& scores) const;
  // The open point with the largest score.
  std::optional<Index> Best(const Pool& pool, const Vector& scores, std::optional<Level> level) const;

 private:
  const search::Space& space_;
  const search::History& history_;
  const search::Batch& batch_;
  std::vector<search::Batch> by_level_;
};

struct Query {
  Vector point;
  std::optional<Level> level;
  double score = 0;
};

// Keeps the first of equals, which is the leader's.
void KeepBetter(std::optional<Query>& best, Query query);

// A rule that fills a batch point by point, each pending for the next.
class SequentialRule : public search::Rule {
 public:
  void Choose(const search::Evidence& evidence, search::Batch& batch, search::Memory& memory,
              Rng& rng) const final;

 private:
  virtual std::optional<Query> ChooseOne(const search::Space& space, const Beliefs& beliefs,
                                         const Openings& openings, search::Memory& memory,
                                         Rng& rng) const = 0;
};

// Throws InputError unless the goal is bilevel, and any candidates fit in a pool.
std::unique_ptr<search::Strategy> MakeBilevelStrategy(const search::Task& task,
                                                      const search::StrategyOptions& options,
                                                      std::unique_ptr<const search::Rule> rule);

void CheckPointsPerLevel(Index points);

}  // namespace sonde::bljes
