#include "report/mixture.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formatting.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/search/internal/variable.h"

namespace sonde::views {
namespace {

constexpr std::size_t kFewestComponents = 3;

bool CanBeComponent(const search::Variable& variable) {
  return search::IsFreeNumber(variable) && variable.lower >= 0 && variable.conditions.empty();
}

// The mixture that this node of a rule states, or one of the parts that it joins by `and`.
std::optional<Mixture> MixtureInRule(const Subject& subject, const search::Expression& rule, int node) {
  using Op = search::Expression::Op;
  if (rule.nodes()[node].op == Op::kAnd) {
    for (const int child : rule.nodes()[node].children) {
      if (std::optional<Mixture> mixture = MixtureInRule(subject, rule, child)) return mixture;
    }
  }
  if (rule.nodes()[node].op != Op::kEqual) return std::nullopt;
  // An equality is linear, so its value and its slopes at any point give it away.
  Vector point(subject.space.dimension());
  for (Index j = 0; j < point.size(); ++j) point[j] = subject.variable(j).lower;
  std::vector<search::Expression::Value> values;
  rule.Evaluate(point, {}, values);
  Vector slopes = Vector::Zero(point.size());
  rule.AddGradient(node, 1, values, slopes);

  Mixture mixture;
  for (Index j = 0; j < point.size(); ++j) {
    if (slopes[j] == 0 || !search::IsFreeNumber(subject.variable(j))) continue;
    mixture.components.push_back(j);
    if (!CanBeComponent(subject.variable(j)) || slopes[j] != slopes[mixture.components[0]])
      return std::nullopt;
  }
  if (mixture.components.size() < kFewestComponents) return std::nullopt;
  mixture.total = point(mixture.components).sum() - values[node].number / slopes[mixture.components[0]];
  return mixture;
}

// Starts from all the amounts, and drops the one without which their sum varies least, until the sum is
// steady.
std::optional<Mixture> MixtureInPoints(const Subject& subject, const Matrix& all) {
  constexpr Index kFewestPoints = 10;
  constexpr Index kMostPoints = 1000;
  if (all.rows() < kFewestPoints) return std::nullopt;
  const Matrix points = all(EvenSample(all.rows(), kMostPoints), Eigen::all);
  const auto spread = [](const Vector& values) { return values.maxCoeff() - values.minCoeff(); };
  std::vector<Index> components;
  for (Index j = 0; j < points.cols(); ++j) {
    if (CanBeComponent(subject.variable(j)) && spread(points.col(j)) > 0) components.push_back(j);
  }
  while (components.size() >= kFewestComponents) {
    const Vector sums = points(Eigen::all, components).rowwise().sum();
    const auto varies_more = [&](Index j) { return spread(points.col(j)) > 5 * spread(sums); };
    if (spread(sums) <= 0.02 * sums.mean() && std::ranges::all_of(components, varies_more)) {
      const Vector all_sums = all(Eigen::all, components).rowwise().sum();
      if (spread(all_sums) > 0.02 * sums.mean()) return std::nullopt;
      return Mixture{components, RoundTo(Median({sums.begin(), sums.end()}), sums.mean() / 200), false};
    }
    components.erase(std::ranges::min_element(components, {}, [&](Index j) {
      const Eigen::ArrayXd rest = sums - points.col(j);
      return (rest - rest.mean()).square().sum();
    }));
  }
  return std::nullopt;
}

}  // namespace

std::optional<Mixture> FindMixture(const Subject& subject) {
  for (const auto& rule : subject.space.region().rules()) {
    if (std::optional<Mixture> mixture = MixtureInRule(subject, *rule, rule->root())) return mixture;
  }
  return MixtureInPoints(
      subject, subject.space.has_candidates() ? subject.space.candidates() : subject.history.points);
}

search::Region RegionWith(const Subject& subject, const std::optional<Mixture>& mixture) {
  std::vector<search::Variable> variables = subject.space.variables();
  std::set<Index> amounts;
  for (const Index j : subject.space.region().ruled()) {
    if (variables[j].kind == search::Variable::Kind::kStepped) amounts.insert(j);
  }
  if (mixture) amounts.insert(mixture->components.begin(), mixture->components.end());
  for (const search::Variable& variable : variables) {
    for (const search::Variable::Condition& condition : variable.conditions)
      amounts.erase(condition.variable);
  }
  for (const Index j : amounts) {
    if (variables[j].conditions.empty()) variables[j].kind = search::Variable::Kind::kReal;
  }

  search::Rules rules = subject.space.region().rules();
  if (mixture && !mixture->is_ruled) {
    // The rule is written with names of our own, since a user's name may be one that no rule can spell.
    search::Vocabulary vocabulary{variables};
    for (std::size_t j = 0; j < variables.size(); ++j) vocabulary.variables[j].name = fmt::format("x{}", j);
    rules.push_back(std::make_shared<search::Expression>(search::ParseRule(
        fmt::format("x{} == {}", fmt::join(mixture->components, " + x"), mixture->total), vocabulary)));
  }
  return {std::move(variables), std::move(rules)};
}

}  // namespace sonde::views
