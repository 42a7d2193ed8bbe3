#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "sonde/core/random.h"
#include "sonde/search/internal/expression.h"

namespace sonde::search {

using Rules = std::vector<std::shared_ptr<const Expression>>;

// The points that a space's variables can take, given their conditions and the rules. A point is *allowed* if
// each variable that exists there can take its value, the others have their RestingValue, and the rules hold.
// docs/methods/optimisation.md describes the methods.
class Region {
 public:
  // Throws InputError for conditions that make no sense. It does not look for an allowed point.
  Region(std::vector<Variable> variables, Rules rules);

  const std::vector<Variable>& variables() const { return variables_; }
  const Rules& rules() const { return rules_; }
  bool has_conditions() const { return !conditional_.empty(); }
  // Whether it has neither rules nor conditions.
  bool is_box() const { return rules_.empty() && !has_conditions(); }
  // The free numbers that the rules name.
  const std::vector<Index>& ruled() const { return ruled_; }

  Expression::Presence PresenceAt(const Vector& point) const;
  // Gives the variables that do not exist at the point their resting values.
  void Rest(Vector& point) const;

  // The position of the first rule that the point breaks. With `is_typed`, an equality forgives what the
  // rounding of the point's numbers can explain.
  std::optional<std::size_t> BrokenRule(const Vector& point, bool is_typed = false) const;

  // An allowed point near one that is within the bounds, with the same labels and the same values of the
  // `held` variables. Its numbers need not be on their steps. Nothing if none was found.
  std::optional<Vector> Repair(Vector point, const std::vector<Index>& held = {}) const;

  // An allowed point for one that is uniform within the bounds: itself if it is allowed, and otherwise one
  // that is drawn near it. Nothing if so many attempts find none.
  std::optional<Vector> Draw(Vector point, int attempts, Rng& rng) const;

  // The allowed points, one a row, that differ from an allowed one by a step of a discrete variable, or by
  // which of the variables that a rule counts are 0. Others change too where the rules demand it.
  Matrix Neighbors(const Vector& point) const;

  // All the allowed points, unless they are more than `most` or take too long to list.
  std::optional<Matrix> List(Index most) const;

 private:
  void OrderByConditions();
  void AddPairedMoves(const Vector& point, const std::vector<Index>& movers,
                      std::vector<Vector>& found) const;
  void AddSwaps(const Vector& point, std::vector<Vector>& found) const;
  // Draws new values for some of the variables of a rule that the point breaks.
  void Redraw(Vector& point, Rng& rng) const;

  std::vector<Variable> variables_;
  Rules rules_;
  std::vector<Index> ruled_;
  // The variables with conditions, each after those that its conditions name.
  std::vector<Index> conditional_;
};

// An allowed point. Throws InputError, naming the rules that conflict, if none is found.
Vector FindAllowedPoint(const Region& region);

}  // namespace sonde::search
