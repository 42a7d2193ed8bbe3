#include "report/probe.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include <fmt/format.h>

#include "digits.h"
#include "formatting.h"
#include "sonde/core/internal/stop_check.h"
#include "sonde/search/internal/variable.h"

namespace sonde::views {
namespace {

// A number with no more values than this is drawn in bands.
constexpr Index kMostBands = 12;

Vector MiddleOf(const Subject& subject, const std::vector<search::Range>& ranges) {
  Vector point(subject.space.dimension());
  for (Index j = 0; j < point.size(); ++j) {
    const search::Variable& variable = subject.variable(j);
    const auto& [lower, upper, labels] = ranges[j];
    point[j] = variable.has_labels() ? static_cast<double>(labels.front())
                                     : search::Nearest(variable, variable.log ? std::sqrt(lower * upper)
                                                                              : std::midpoint(lower, upper));
  }
  return point;
}

// How promising a value of output 0 is. Without an objective on that output, all are alike.
double PromiseOf(const Subject& subject, double value) {
  const auto& objectives = subject.traits.objectives;
  if (std::isnan(value)) return -HUGE_VAL;
  return objectives.empty() ? 0 : search::MeritOf(objectives[0], value);
}

BasePoint AtObservation(const Subject& subject, Index row) {
  return {subject.history.points.row(row), fmt::format("trial {}", subject.snapshot.TrialOf(row).id)};
}

// The most promising of the observations that pass the test. A feasible one beats any other.
std::optional<Index> BestObservation(const Subject& subject, const auto& passes) {
  const auto rank = [&](Index row) {
    if (subject.answer.standings.empty())
      return std::pair(true, PromiseOf(subject, subject.history.outputs(row, 0)));
    return std::pair(subject.answer.standings[row].is_feasible, subject.answer.standings[row].merit);
  };
  std::optional<Index> best;
  for (Index row = 0; row < subject.history.observed(); ++row) {
    if ((!best || rank(row) > rank(*best)) && passes(row)) best = row;
  }
  return best;
}

BasePoint AnchorOf(const Subject& subject) {
  const search::Answer& answer = subject.answer;
  if (!answer.ranges.empty()) return {MiddleOf(subject, answer.ranges), "the middle of the ranges"};
  if (const std::vector<Index>& members = answer.member_observations; !members.empty()) {
    BasePoint middle = AtObservation(subject, members[members.size() / 2]);
    middle.name += ", in the middle of the front";
    return middle;
  }
  if (answer.points.rows() > 0)
    return {answer.points.row(0),
            search::SeeksSet(subject.problem.goal) ? "the first member of the set" : "the best point"};
  if (answer.nearest) return {subject.history.points.row(*answer.nearest), "the nearest miss"};
  return AtObservation(subject, BestObservation(subject, [](Index /*row*/) { return true; }).value());
}

// The values that the candidates give a number, unless they are more than `most`.
std::set<double> ValuesAmongCandidates(const Subject& subject, Index variable, Index most) {
  std::set<double> values;
  for (Index row = 0; row < subject.space.candidates().rows(); ++row) {
    values.insert(subject.space.candidates()(row, variable));
    if (std::ssize(values) > most) return {};
  }
  return values;
}

std::set<double> EvenValues(const search::Variable& variable, Index count) {
  std::set<double> values;
  if (const double all = search::CountValues(variable); all <= double(count)) {
    for (Index i = 0; double(i) < all; ++i) values.insert(search::NthValue(variable, double(i)));
    return values;
  }
  for (const double share : Vector::LinSpaced(count, 0, 1)) {
    const double value = variable.log
                             ? std::exp(std::lerp(std::log(variable.lower), std::log(variable.upper), share))
                             : std::lerp(variable.lower, variable.upper, share);
    const double resolution =
        1e-3 * std::min(variable.upper - variable.lower, variable.log ? value : HUGE_VAL);
    const bool is_end = share == 0 || share == 1;
    values.insert(is_end ? (share == 0 ? variable.lower : variable.upper)
                         : search::Nearest(variable, RoundTo(value, resolution)));
  }
  return values;
}

// A column of numbers for the `rows` among `count`, with NaN in the others.
Vector Scattered(const Vector& values, const std::vector<Index>& rows, Index count) {
  Vector all = Vector::Constant(count, std::nan(""));
  all(rows) = values;
  return all;
}

}  // namespace

Probe::Probe(const Subject& subject, const std::optional<Mixture>& mixture)
    : subject_(subject), region_(RegionWith(subject, mixture)), anchor_(AnchorOf(subject)) {
  region_.Rest(anchor_.point);
}

BasePoint Probe::BaseFor(const std::vector<Index>& variables) const {
  if (ExistAt(variables, anchor_.point)) return anchor_;
  const std::optional<Index> best = BestObservation(subject_, [&](Index row) {
    const Vector point = subject_.history.points.row(row);
    return ExistAt(variables, point) && subject_.space.IsWithinBounds(point);
  });
  return best ? AtObservation(subject_, *best) : anchor_;
}

Sweep Probe::SweepOf(Index variable, Index count) {
  constexpr Index kMostChoices = 1000;
  if (subject_.variable(variable).has_labels()) {
    if (!label_sweeps_.contains(variable)) label_sweeps_[variable] = SweepOfLabels(variable);
    return label_sweeps_[variable];
  }
  // A follower can reply only to a choice that the candidates list, so a bilevel problem keeps to those.
  if (!listed_values_.contains(variable))
    listed_values_[variable] =
        ValuesAmongCandidates(subject_, variable, subject_.traits.has_levels ? kMostChoices : kMostBands);
  std::set<double> values = listed_values_[variable];
  const double all =
      values.empty() ? search::CountValues(subject_.variable(variable)) : double(values.size());
  if (values.empty()) values = EvenValues(subject_.variable(variable), count);
  Vector listed(values.size());
  std::ranges::copy(values, listed.begin());
  return {listed(EvenSample(listed.size(), count)), all <= kMostBands || listed.size() < 2};
}

Sweep Probe::SweepOfLabels(Index variable) const {
  constexpr Index kMostJudged = 3000;
  constexpr Index kMostLabels = 24;
  const search::Variable& described = subject_.variable(variable);
  const auto count = static_cast<Index>(search::CountValues(described));
  const Vector base = BaseFor({variable}).point;
  const std::vector<Index> sample = EvenSample(count, kMostJudged);
  Matrix points = base.transpose().replicate(std::ssize(sample), 1);
  for (Index i = 0; i < points.rows(); ++i)
    points(i, variable) = search::NthValue(described, static_cast<double>(sample[i]));
  for (Index i = 0; i < points.rows() && region_.has_conditions(); ++i) {
    Vector point = points.row(i);
    region_.Rest(point);
    point[variable] = points(i, variable);
    points.row(i) = point;
  }
  const Index output = subject_.traits.objectives.empty() ? 0 : subject_.traits.objectives[0].output;
  const Vector means = subject_.strategy.Predict(subject_.history, points).mean.col(output);
  std::vector<Index> order = EvenSample(points.rows(), points.rows());
  std::ranges::stable_sort(order, {}, [&](Index i) { return -PromiseOf(subject_, means[i]); });
  order.resize(std::min(std::ssize(order), kMostLabels));

  Sweep sweep{points(order, variable), true, count - std::ssize(order)};
  if (search::CanTake(described, base[variable]) && !(sweep.values.array() == base[variable]).any())
    sweep.values[sweep.values.size() - 1] = base[variable];
  return sweep;
}

bool Probe::ExistAt(const std::vector<Index>& variables, const Vector& point) const {
  const search::Expression::Presence presence = region_.PresenceAt(point);
  return presence.size() == 0 || presence(variables).all();
}

std::vector<Index> Probe::MeetRules(const std::vector<Index>& held, Matrix& points) const {
  std::vector<Index> rows;
  for (Index row = 0; row < points.rows(); ++row) {
    StopCheck::Poll();
    if (points.row(row).hasNaN()) continue;
    if (!region_.is_box()) {
      const std::optional<Vector> allowed = region_.Repair(points.row(row), held);
      if (!allowed || !ExistAt(held, *allowed)) continue;
      points.row(row) = *allowed;
    }
    rows.push_back(row);
  }
  return rows;
}

OrderedJson Probe::MovedJson(const Matrix& points, const std::vector<Index>& rows,
                             const std::vector<Index>& held, const Vector& base) const {
  OrderedJson moved = OrderedJson::object();
  if (region_.is_box()) return moved;
  const auto existing = [&](const Vector& point) -> Eigen::ArrayXd {
    const search::Expression::Presence presence = region_.PresenceAt(point);
    return presence.size() == 0 ? Eigen::ArrayXd(point) : presence.select(point.array(), std::nan("")).eval();
  };
  const Eigen::ArrayXd at_base = existing(base);
  Matrix values = Matrix::Constant(points.rows(), points.cols(), std::nan(""));
  for (const Index row : rows) values.row(row) = existing(points.row(row));
  for (Index j = 0; j < points.cols(); ++j) {
    const search::Variable& variable = subject_.variable(j);
    const double step = variable.has_labels() || variable.log ? 0 : 1e-4 * (variable.upper - variable.lower);
    const auto differs = [&](Index row) {
      return std::isnan(values(row, j)) != std::isnan(at_base[j]) ||
             std::abs(values(row, j) - at_base[j]) > step / 100;
    };
    if (std::ranges::count(held, j) > 0 || std::ranges::none_of(rows, differs)) continue;
    OrderedJson& list = moved[std::to_string(j)];
    for (const double value : values.col(j))
      list.push_back(ValueJson(j, RoundTo(value, variable.log ? 1e-4 * value : step)));
  }
  return moved;
}

std::optional<OrderedJson> Probe::Survey(Matrix points, const std::vector<Index>& held, const BasePoint& base,
                                         Shape shape) const {
  const std::vector<Index> rows = MeetRules(held, points);
  if (rows.empty()) return std::nullopt;
  const Matrix allowed = points(rows, Eigen::all);
  const search::History& history = subject_.history;
  const search::Prediction prediction = subject_.strategy.Predict(history, allowed);
  const Matrix means = subject_.QuantitiesAt(allowed, prediction.mean);
  const search::Intervals intervals =
      shape == Shape::kLine ? subject_.strategy.PredictIntervals(history, allowed) : search::Intervals();
  const auto json_of = [&](const Vector& values, int digits) {
    return RoundedJson(Scattered(values, rows, points.rows()), digits);
  };

  OrderedJson json = {
      {"moved", MovedJson(points, rows, shape == Shape::kTriangle ? std::vector<Index>() : held, base.point)},
      {"layers", OrderedJson::object()}};
  if (base.name != anchor_.name) json["base"] = {{"name", base.name}, {"point", PointJson(base.point)}};
  for (Index i = 0; i < means.cols(); ++i) {
    if (subject_.IsLookedUp(i) || (i >= kMostSurveyed && i != subject_.desirability)) continue;
    OrderedJson layer = {{"mean", json_of(means.col(i), shape == Shape::kLine ? 5 : 4)}};
    const bool is_modelled = i < prediction.mean.cols() && !subject_.problem.IsKnown(subject_.quantities[i]);
    if (is_modelled && shape != Shape::kLine) layer["sd"] = json_of(prediction.deviation.col(i), 2);
    if (is_modelled && shape == Shape::kLine) {
      layer["lower"] = json_of(intervals.lower.col(i), 5);
      layer["upper"] = json_of(intervals.upper.col(i), 5);
    }
    json["layers"][std::to_string(subject_.ColumnOf(i))] = std::move(layer);
  }
  if (shape != Shape::kLine && subject_.has_area()) {
    const Vector chances =
        subject_.strategy.ChancesOfMeeting(history, allowed, search::AllDemands(subject_.problem.goal));
    json["chances"] = json_of((1000 * chances.array()).round() / 1000, 4);
  }
  return json;
}

OrderedJson Probe::SweepJson(Index variable, const Sweep& sweep) const {
  OrderedJson json = {{"column", variable}, {"discrete", sweep.is_discrete}, {"omitted", sweep.omitted}};
  for (const double value : sweep.values) json["values"].push_back(ValueJson(variable, value));
  return json;
}

OrderedJson Probe::ValueJson(Index variable, double value) const {
  const search::Variable& described = subject_.variable(variable);
  if (std::isnan(value)) return nullptr;
  if (described.has_labels()) return TextJson(ToText(subject_.problem.dimensions[variable].ValueAt(value)));
  // At most twelve digits, which drops what arithmetic leaves in the last ones.
  return tables::JsonNumber(RoundTo(
      value, std::max(ResolutionOfInput(subject_.problem, described, value),
                      std::min(1e-11 * std::abs(value), 1e-6 * (described.upper - described.lower)))));
}

OrderedJson Probe::PointJson(const Vector& point) const {
  OrderedJson json;
  const search::Expression::Presence presence = region_.PresenceAt(point);
  for (Index j = 0; j < point.size(); ++j)
    json.push_back(ValueJson(j, presence.size() == 0 || presence[j] ? point[j] : std::nan("")));
  return json;
}

}  // namespace sonde::views
