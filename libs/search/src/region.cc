#include "sonde/search/internal/region.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "local_rules.h"
#include "sonde/core/errors.h"
#include "sonde/search/internal/variable.h"

namespace sonde::search {
namespace {

bool IsReal(const Variable& variable) { return variable.kind == Variable::Kind::kReal; }

// Half a unit of the last decimal that the number has.
double HalfOfLastDecimal(double number) {
  double power = 1;
  while (power < 1e15 && std::round(number * power) / power != number) power *= 10;
  return 0.5 / power;
}

// Whether a truth holds once its equalities in real or stepped variables are forgiven 0.2%, for errors of
// dosing, or else what rounding explains. The numbers of a row are taken to be rounded to as many decimals as
// the longest has, but no equality is forgiven more than about 1%.
bool HoldsAsTyped(const Expression& rule, int node, const std::vector<Expression::Value>& values,
                  const Vector& point, const std::vector<Variable>& variables) {
  // Of the size of both sides together.
  constexpr double kLeastForgiven = 0.001;
  constexpr double kMostForgiven = 0.00505;
  const Expression::Node& own = rule.nodes()[node];
  const auto holds = [&](int child) { return HoldsAsTyped(rule, child, values, point, variables); };
  if (own.op == Expression::Op::kAnd) return std::ranges::all_of(own.children, holds);
  if (own.op == Expression::Op::kOr) return std::ranges::any_of(own.children, holds);
  if (values[node].holds || own.op != Expression::Op::kEqual) return values[node].holds;
  Vector gradient = Vector::Zero(point.size());
  rule.AddGradient(node, 1, values, gradient);
  double half_unit = 1;
  double slopes = 0;
  for (const Index j : rule.variables()) {
    if (gradient[j] == 0 || !(IsReal(variables[j]) || variables[j].kind == Variable::Kind::kStepped))
      continue;
    half_unit = std::min(half_unit, HalfOfLastDecimal(point[j]));
    slopes += std::abs(gradient[j]);
  }
  const double size = values[node].size;
  return slopes > 0 &&
         std::abs(values[node].number) <=
             std::clamp(1.001 * half_unit * slopes, kLeastForgiven * size, kMostForgiven * size);
}

// Puts the discrete movers on their steps one by one, and lets the others make up for it. It goes back on a
// choice that leaves no way, while `budget` projections last.
bool Round(const Region& region, Vector& point, std::vector<Index> movers, int& budget) {
  const std::vector<Variable>& variables = region.variables();
  Vector rounded = point;
  std::optional<Index> next;
  double least_error = HUGE_VAL;
  for (const Index j : movers) {
    rounded[j] = Nearest(variables[j], point[j]);
    const double error = std::abs(rounded[j] - point[j]) / FeatureUnit(variables[j], point[j]);
    if (!IsReal(variables[j]) && error < least_error) std::tie(next, least_error) = std::pair(j, error);
  }
  if (!region.BrokenRule(rounded)) {
    point = std::move(rounded);
    return true;
  }
  if (!next) return false;
  std::erase(movers, *next);
  std::vector<double> values = Neighbors(variables[*next], rounded[*next]);
  values.push_back(rounded[*next]);
  std::ranges::sort(values, {}, [&](double value) { return std::abs(value - point[*next]); });
  for (const double value : values) {
    Vector trial = point;
    trial[*next] = value;
    if (--budget < 0) return false;
    if (!Project(region, trial, movers) || !Round(region, trial, movers, budget)) continue;
    point = std::move(trial);
    return true;
  }
  return false;
}

// Takes the noise of a projection off the reals, so that a sheet says 3 and not 3.00000000004.
void Tidy(const Region& region, Vector& point, const std::vector<Index>& movers) {
  Vector tidy = point;
  for (const Index j : movers) {
    const Variable& variable = region.variables()[j];
    const double range = variable.log ? point[j] : variable.upper - variable.lower;
    const double power = std::pow(10, 6 - std::ceil(std::log10(range)));
    const double rounded = std::round(point[j] * power) / power;
    if (std::abs(rounded - point[j]) <= 1e-10 * range && CanTake(variable, rounded)) tidy[j] = rounded;
  }
  if (tidy != point && !region.BrokenRule(tidy)) point = std::move(tidy);
}

Matrix Stacked(const std::vector<Vector>& points, Index dimension) {
  Matrix rows(std::ssize(points), dimension);
  for (Index row = 0; row < rows.rows(); ++row) rows.row(row) = points[row];
  return rows;
}

std::optional<Vector> SearchForPoint(const Region& region, int attempts) {
  Rng rng = Rng(0).Stream("allowed point");
  Vector middle(region.variables().size());
  for (Index j = 0; j < middle.size(); ++j) middle[j] = RestingValue(region.variables()[j]);
  return region.Draw(middle, attempts, rng);
}

}  // namespace

Region::Region(std::vector<Variable> variables, Rules rules)
    : variables_(std::move(variables)), rules_(std::move(rules)) {
  for (Index j = 0; j < std::ssize(variables_); ++j) {
    const auto names_it = [&](const auto& rule) { return std::ranges::binary_search(rule->variables(), j); };
    if (IsFreeNumber(variables_[j]) && std::ranges::any_of(rules_, names_it)) ruled_.push_back(j);
  }
  OrderByConditions();
}

void Region::OrderByConditions() {
  std::vector<Index> waiting;
  for (Index j = 0; j < std::ssize(variables_); ++j) {
    for (const Variable::Condition& condition : variables_[j].conditions) {
      if (condition.variable < 0 || condition.variable >= std::ssize(variables_))
        throw InputError(
            fmt::format("variable '{}': a condition has to name another variable", variables_[j].name));
    }
    if (!variables_[j].conditions.empty()) waiting.push_back(j);
  }
  while (!waiting.empty()) {
    const auto is_waiting = [&](const Variable::Condition& condition) {
      return std::ranges::count(waiting, condition.variable) > 0;
    };
    const auto ready = std::ranges::find_if(
        waiting, [&](Index j) { return std::ranges::none_of(variables_[j].conditions, is_waiting); });
    if (ready == waiting.end())
      throw InputError(fmt::format("variable '{}': its conditions lead round in a circle",
                                   variables_[waiting.front()].name));
    conditional_.push_back(*ready);
    waiting.erase(ready);
  }
}

Expression::Presence Region::PresenceAt(const Vector& point) const {
  if (conditional_.empty()) return {};
  Expression::Presence presence = Expression::Presence::Constant(point.size(), true);
  for (const Index j : conditional_) {
    presence[j] = std::ranges::all_of(variables_[j].conditions, [&](const Variable::Condition& condition) {
      return presence[condition.variable] &&
             std::ranges::count(condition.values, point[condition.variable]) > 0;
    });
  }
  return presence;
}

void Region::Rest(Vector& point) const {
  const Expression::Presence presence = PresenceAt(point);
  for (const Index j : conditional_) {
    if (!presence[j]) point[j] = RestingValue(variables_[j]);
  }
}

std::optional<std::size_t> Region::BrokenRule(const Vector& point, bool is_typed) const {
  if (rules_.empty()) return std::nullopt;
  thread_local std::vector<Expression::Value> values;
  const Expression::Presence presence = PresenceAt(point);
  for (std::size_t i = 0; i < rules_.size(); ++i) {
    const Expression& rule = *rules_[i];
    if (!rule.Evaluate(point, presence, values).holds &&
        !(is_typed && HoldsAsTyped(rule, rule.root(), values, point, variables_)))
      return i;
  }
  return std::nullopt;
}

std::optional<Vector> Region::Repair(Vector point, const std::vector<Index>& held) const {
  std::vector<Index> movers = Present(*this, point, ruled_);
  std::erase_if(movers, [&](Index j) { return std::ranges::count(held, j) > 0; });
  for (Index j = 0; j < point.size(); ++j) {
    if (!variables_[j].has_labels() && std::ranges::count(movers, j) == 0)
      point[j] = Nearest(variables_[j], point[j]);
  }
  int budget = 20 + 8 * static_cast<int>(movers.size());
  if (!Project(*this, point, movers) || !Round(*this, point, movers, budget)) return std::nullopt;
  Tidy(*this, point, movers);
  // Rounding a number that conditions name may have changed which variables exist.
  Rest(point);
  for (const Index j : conditional_) {
    if (!variables_[j].has_labels()) point[j] = Nearest(variables_[j], point[j]);
  }
  return BrokenRule(point) ? std::nullopt : std::optional(std::move(point));
}

std::optional<Vector> Region::Draw(Vector point, int attempts, Rng& rng) const {
  // Drawing again keeps the points uniform across branches and labels, wherever the rules leave a fair share.
  constexpr int kPlainDraws = 6;
  for (int draws = 0; draws < kPlainDraws && BrokenRule(point); ++draws) {
    for (const auto& rule : rules_) {
      for (const Index j : rule->variables()) point[j] = ValueAt(variables_[j], rng.Uniform());
    }
  }
  for (; attempts > 0; --attempts) {
    if (!BrokenRule(point)) {
      Rest(point);
      return point;
    }
    const std::vector<Index> movers = Present(*this, point, ruled_);
    Vector moved = point;
    if (Project(*this, moved, movers)) {
      Walk(*this, moved, movers, rng);
      if (std::optional<Vector> allowed = Repair(moved)) return allowed;
    }
    Redraw(point, rng);
  }
  return std::nullopt;
}

// As in WalkSAT, the labels of the other rules are mostly left as they are.
void Region::Redraw(Vector& point, Rng& rng) const {
  for (const Index j : ruled_) point[j] = ValueAt(variables_[j], rng.Uniform());
  std::vector<Expression::Value> values;
  std::vector<Index> suspects;
  for (const auto& rule : rules_) {
    if (rule->Evaluate(point, PresenceAt(point), values).holds) continue;
    for (const Index j : rule->variables()) {
      if (variables_[j].has_labels()) suspects.push_back(j);
    }
  }
  // A rule may also be met by taking its variable out of existence.
  for (const Index j : conditional_) {
    for (const Variable::Condition& condition : variables_[j].conditions)
      suspects.push_back(condition.variable);
  }
  if (suspects.empty()) return;
  const Index j = suspects[rng.Below(std::ssize(suspects))];
  point[j] = ValueAt(variables_[j], rng.Uniform());
}

Matrix Region::Neighbors(const Vector& point) const {
  const Expression::Presence presence = PresenceAt(point);
  const std::vector<Index> movers = Present(*this, point, ruled_);
  const bool has_real_mover = std::ranges::any_of(movers, [&](Index j) { return IsReal(variables_[j]); });
  std::vector<Vector> found;
  if (!has_real_mover) AddPairedMoves(point, movers, found);
  const bool has_pairs = !found.empty();
  for (Index j = 0; j < point.size(); ++j) {
    if (presence.size() > 0 && !presence[j]) continue;
    for (const double value : search::Neighbors(variables_[j], point[j])) {
      Vector neighbor = point;
      neighbor[j] = value;
      Rest(neighbor);
      if (!BrokenRule(neighbor)) {
        found.push_back(std::move(neighbor));
      } else if (variables_[j].has_labels() || !has_pairs) {
        if (std::optional<Vector> repaired = Repair(neighbor, {j})) found.push_back(*std::move(repaired));
      }
    }
  }
  AddSwaps(point, found);
  return Stacked(found, point.size());
}

// Where one step alone breaks a rule, as in a mixture, a step of another variable may make up for it.
void Region::AddPairedMoves(const Vector& point, const std::vector<Index>& movers,
                            std::vector<Vector>& found) const {
  constexpr std::size_t kMostMovers = 30;
  struct Move {
    Index variable;
    double value;
    bool is_blocked;
  };
  if (movers.size() > kMostMovers) return;
  std::vector<Move> moves;
  for (const Index j : movers) {
    for (const double value : search::Neighbors(variables_[j], point[j])) {
      Vector moved = point;
      moved[j] = value;
      moves.push_back({j, value, BrokenRule(moved).has_value()});
    }
  }
  for (const Move& first : moves) {
    for (const Move& second : moves) {
      if (first.variable >= second.variable || !(first.is_blocked || second.is_blocked)) continue;
      Vector moved = point;
      moved[first.variable] = first.value;
      moved[second.variable] = second.value;
      Rest(moved);
      if (!BrokenRule(moved)) found.push_back(std::move(moved));
    }
  }
}

// Under "at most k ingredients", one that is in use hands its amount to one that is not.
void Region::AddSwaps(const Vector& point, std::vector<Vector>& found) const {
  for (const auto& rule : rules_) {
    for (const Expression::Node& node : rule->nodes()) {
      if (node.op != Expression::Op::kCount) continue;
      std::vector<Index> counted;
      for (const int child : node.children) {
        if (rule->nodes()[child].op == Expression::Op::kVariable)
          counted.push_back(rule->nodes()[child].variable);
      }
      counted = Present(*this, point, std::move(counted));
      for (const Index from : counted) {
        for (const Index to : counted) {
          if (point[from] == 0 || point[to] != 0 || !CanTake(variables_[from], 0)) continue;
          Vector swapped = point;
          swapped[to] =
              std::clamp(std::exchange(swapped[from], 0), variables_[to].lower, variables_[to].upper);
          if (std::optional<Vector> repaired = Repair(swapped, {from})) found.push_back(*std::move(repaired));
        }
      }
    }
  }
}

Vector FindAllowedPoint(const Region& region) {
  constexpr int kAttempts = 2000;
  constexpr int kAttemptsWithoutARule = 200;
  if (std::optional<Vector> point = SearchForPoint(region, kAttempts)) return *std::move(point);
  // Where drawing fails, a short list may still hold a point.
  if (const std::optional<Matrix> all = region.List(1000); all && all->rows() > 0) return all->row(0);

  // A rule is cleared of blame if the others conflict without it.
  Rules conflict = region.rules();
  for (std::size_t i = conflict.size(); i-- > 0;) {
    Rules others = conflict;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
    if (!SearchForPoint(Region(region.variables(), others), kAttemptsWithoutARule))
      conflict = std::move(others);
  }
  std::vector<std::string> texts;
  bool is_linear = true;
  for (const auto& rule : conflict) {
    texts.push_back('"' + rule->text() + '"');
    is_linear &= rule->nodes().back().degree <= 1;
  }
  throw InputError(fmt::format("no point {} the variables' bounds and values that meets {}{}",
                               is_linear ? "lies within" : "was found within",
                               texts.size() > 1 ? "these rules together: " : "the rule ",
                               fmt::join(texts, ", ")));
}

}  // namespace sonde::search
