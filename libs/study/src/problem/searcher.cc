#include "sonde/study/internal/searcher.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "problem/restrictions.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/names.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/models.h"
#include "sonde/search/internal/support.h"
#include "sonde/search/internal/variable.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/point_reader.h"
#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {

using tables::Printable;
using tables::Quoted;

namespace {

// Those of the points that the region allows, with its resting values.
Matrix AllowedRows(const search::Region& region, Matrix points) {
  std::vector<Index> kept;
  for (Index row = 0; row < points.rows(); ++row) {
    Vector point = points.row(row);
    region.Rest(point);
    points.row(row) = point;
    if (std::ranges::equal(region.variables(), point, search::CanTake) && !region.BrokenRule(point))
      kept.push_back(row);
  }
  return points(kept, Eigen::all);
}

// The trial's values for those of today's variables that exist there, as far as it has them.
Values TodaysValues(const CheckedProblem& problem, const Trial& trial) {
  Values values;
  for (const Dimension& dimension : problem.dimensions) {
    if (const Value* value = FindValue(trial, dimension.name()))
      values.emplace(dimension.name(), dimension.Coerce(*value));
  }
  return WithoutAbsent(problem, std::move(values));
}

std::string DefaultMethod(const search::Task& task) {
  const std::vector<std::string> names = methods::MethodsFor(task);
  const std::vector<search::Feature> features = search::FeaturesOf(task);
  if (!names.empty()) return names[0];
  std::vector<std::string_view> words;
  std::ranges::transform(features, std::back_inserter(words), search::NameOf);
  const bool could_list = std::ranges::count(features, search::Feature::kRules) +
                              std::ranges::count(features, search::Feature::kConditions) >
                          0;
  throw InputError(fmt::format(
      "no method serves this goal with {}{}", fmt::join(words, " and "),
      could_list ? "; every method takes rules and conditions if the points are listed in 'candidates'"
                 : ""));
}

}  // namespace

void RefuseProblem(const CheckedProblem& problem, const InputError& error) {
  const std::string& left_out = problem.left_out_examples;
  throw InputError(fmt::format("{}: {}{}{}", problem.file_name, Printable(error.what()),
                               left_out.empty() ? "" : "; ", left_out));
}

void Searcher::CheckModelLimit(Index observations) const {
  if (observations <= most_observations_) return;
  throw InputError(fmt::format(
      "{} observations are beyond the limit of {} for {}; only the method 'random' takes more", observations,
      most_observations_, most_observations_ == kMostObservations ? "a model" : "this problem's model"));
}

Index Snapshot::Count(State state) const { return std::ranges::count(trials, state, &Trial::state); }

Searcher::Searcher(CheckedProblem problem) : problem_(std::move(problem)) {
  for (const std::string& name : problem_.InputNames()) inputs_.insert(name);
  if (problem_.candidates && !problem_.rules.empty()) all_candidates_.emplace(problem_.candidates->points);
  Build(CircumstancesOf(Matrix(), {}));
  for (std::size_t i = 0; i < problem_.start.size(); ++i) {
    if (!Contains(problem_.start[i]))
      throw InputError(fmt::format("{}: start[{}]: this point breaks a rule, or is not a candidate",
                                   problem_.file_name, i));
  }
}

Searcher::Circumstances Searcher::CircumstancesOf(const Matrix& observed,
                                                  const Restrictions& restrictions) const {
  Circumstances circumstances = {.restrictions = restrictions};
  for (std::size_t i = 0; i < problem_.dimensions.size(); ++i) {
    const search::Variable& variable = problem_.dimensions[i].variable();
    const auto others = std::span(variable.labels).subspan(problem_.dimensions[i].own_labels());
    circumstances.other_labels.emplace_back(others.begin(), others.end());
    if (variable.has_labels() || variable.lower < variable.upper || observed.rows() == 0) continue;
    const auto values = observed.col(static_cast<Index>(i));
    const std::pair range = {std::min(variable.lower, values.minCoeff()),
                             std::max(variable.upper, values.maxCoeff())};
    if (range.first < range.second) circumstances.context_ranges[i] = range;
  }
  return circumstances;
}

search::Space Searcher::MakeSpace(const Circumstances& circumstances,
                                  const Restrictions& restrictions) const {
  std::vector<search::Variable> variables = SearchVariables(problem_.dimensions);
  for (const auto& [position, range] : circumstances.context_ranges) {
    variables[position].model_bounds = range;
    variables[position].is_context = true;
  }
  search::Rules rules = problem_.rules;
  Restrict(problem_, restrictions, variables, rules);
  if (!problem_.candidates) return search::Space(std::move(variables)).WithRules(rules);
  if (restrictions == Restrictions())
    return search::Space(std::move(variables), problem_.candidates->points).WithRules(rules);
  Matrix points = AllowedRows(search::Region(variables, rules), problem_.candidates->points);
  if (points.rows() == 0) throw InputError("no candidate is left");
  return search::Space(std::move(variables), std::move(points)).WithRules(rules);
}

void Searcher::Build(Circumstances circumstances) {
  circumstances_.reset();
  try {
    space_ = MakeSpace(circumstances, {});
    unrestricted_.reset();
    if (circumstances.restrictions == Restrictions()) MakeStrategy();
  } catch (const InputError& error) {
    RefuseProblem(problem_, error);
  }
  if (circumstances.restrictions != Restrictions()) {
    // Names and values are checked first, since those errors need no preface.
    std::vector<search::Variable> variables = space_->variables();
    search::Rules rules;
    Restrict(problem_, circumstances.restrictions, variables, rules);
    try {
      unrestricted_ = std::exchange(*space_, MakeSpace(circumstances, circumstances.restrictions));
      MakeStrategy();
    } catch (const InputError& error) {
      throw InputError("with what is fixed and excluded, " + Printable(error.what()));
    }
  }
  circumstances_ = std::move(circumstances);
}

void Searcher::MakeStrategy() {
  search::Task task{*space_, problem_.goal, std::ssize(problem_.outputs), problem_.examples,
                    problem_.output_traits};
  if (task.examples && unrestricted_) {
    for (Matrix* points : {&task.examples->feasible, &task.examples->infeasible})
      *points = AllowedRows(space_->region(), *points);
  }
  if (problem_.method.name.empty()) problem_.method.name = DefaultMethod(task);
  if (problem_.method_traits().runs_own_loop) return;
  if (std::vector<std::string> names = methods::MethodNames();
      std::ranges::count(names, problem_.method.name) == 0) {
    names.emplace_back(methods::kGo);
    throw InputError(UnknownNameMessage("method", problem_.method.name, names));
  }
  problem_.options.surrogate = methods::MakeModel(problem_.model);
  most_observations_ = search::MostObservations(task, problem_.options);
  strategy_ = methods::MakeStrategy(problem_.method, task, problem_.options);
}

// std::hash may differ between builds. That only costs a warm start.
std::string Searcher::Fingerprint() const {
  std::string text = SONDE_VERSION + problem_.canonical_text;
  for (const Dimension& dimension : problem_.dimensions) {
    text += fmt::format("\n{}:{}", dimension.name(), fmt::join(dimension.variable().labels, "\t"));
  }
  for (const search::Variable& variable : space_->variables()) {
    if (unrestricted_)
      text += fmt::format("\n{} {} {} {}", variable.lower, variable.upper, fmt::join(variable.excluded, ","),
                          space_->size());
  }
  std::string_view numbers;
  if (problem_.candidates || problem_.examples) {
    const Matrix& points = problem_.candidates ? problem_.candidates->points : problem_.examples->feasible;
    numbers = {reinterpret_cast<const char*>(points.data()), points.size() * sizeof(double)};
  }
  const std::hash<std::string_view> hash;
  return fmt::format("{:x}-{:x}", hash(text), hash(numbers));
}

std::optional<std::string> Searcher::Objection(const Trial& trial, const Values& todays) const {
  constexpr std::string_view kRemedy =
      "undo the change, or add that column to what `sonde export` prints and tell it back";
  if (const std::optional<Fault> fault = FindFault(problem_, todays)) {
    return fault->objection ? fmt::format("no longer fits {}: {}", Quoted(fault->name), *fault->objection)
                            : fmt::format("has no value for {}; {}", Quoted(fault->name), kRemedy);
  }
  if (std::ranges::any_of(problem_.measured,
                          [&](const std::string& output) { return FindNumber(trial, output).has_value(); }))
    return std::nullopt;
  return fmt::format("has no number for {}; {}", Quoted(problem_.measured[0]), kRemedy);
}

void Searcher::CheckData(const std::vector<Trial>& trials) const {
  Values dropped;
  for (const Trial& trial : trials) CheckTrial(trial, dropped);
}

void Searcher::CheckTrial(const Trial& trial, Values& dropped) const {
  if (trial.state == State::kDone) CheckDone(trial, TodaysValues(problem_, trial), dropped);
}

void Searcher::CheckDone(const Trial& trial, const Values& todays, Values& dropped) const {
  std::optional<std::string> objection = Objection(trial, todays);
  for (const auto& [name, value] : trial.variables) {
    if (objection || inputs_.contains(name) || dropped.try_emplace(name, value).first->second == value)
      continue;
    objection = fmt::format(
        "varied {}, which is no longer a variable; put it back, or tell what `sonde export` prints to a new "
        "study",
        Quoted(name));
  }
  if (!objection) return;
  throw InputError(fmt::format("{} has changed in a way that the data cannot follow: trial {} {}",
                               problem_.file_name, trial.id, *objection));
}

Snapshot Searcher::ToHistory(std::vector<Trial> trials, const std::vector<Values>& queries,
                             const Restrictions& restrictions) {
  // Checked in the order of the ids, so that an error names the first.
  std::vector<std::optional<Values>> todays;
  todays.reserve(trials.size());
  Values dropped;
  for (const Trial& trial : trials) {
    if (trial.state == State::kDone) {
      CheckDone(trial, *todays.emplace_back(TodaysValues(problem_, trial)), dropped);
    } else {
      todays.push_back(trial.state == State::kCancelled ? std::nullopt : VariablesOf(trial));
    }
  }
  // Labels from earlier calls are forgotten, so that a study that stays open acts like one that is opened
  // afresh.
  for (Dimension& dimension : problem_.dimensions) dimension.ForgetOtherLabels();
  Snapshot snapshot{.trials = std::move(trials)};
  std::vector<std::size_t> order(snapshot.trials.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return snapshot.trials[i].finish_order; });

  std::map<State, std::vector<Values>> variables;
  for (const std::size_t i : order) {
    const Trial& trial = snapshot.trials[i];
    std::optional<Values>& values = todays[i];
    // A trial without a result has nothing to teach about a label that the problem no longer has.
    const auto is_unknown = [&](const Dimension& d) {
      return values->contains(d.name()) && d.DescribeUnknown(values->at(d.name()));
    };
    if (values && (trial.state == State::kDone || std::ranges::none_of(problem_.dimensions, is_unknown)))
      variables[trial.state].push_back(*std::move(values));
    if (trial.state == State::kDone) snapshot.observed.push_back(i);
  }
  search::History& history = snapshot.history;
  history.points = Points(variables[State::kDone]);
  history.failed = Points(variables[State::kFailed]);
  history.pending = Points(variables[State::kPending]);
  snapshot.queries = Points(queries);
  if (Circumstances circumstances = CircumstancesOf(history.points, restrictions);
      circumstances != circumstances_)
    Build(std::move(circumstances));
  history.outputs = Outputs(snapshot);
  for (Matrix* points : {&history.points, &history.failed, &history.pending}) {
    for (Index row = 0; unrestricted_ && row < points->rows(); ++row) {
      Vector point = points->row(row);
      space_->region().Rest(point);
      points->row(row) = point;
    }
  }
  return snapshot;
}

Matrix Searcher::Outputs(const Snapshot& snapshot) const {
  Matrix outputs(snapshot.history.observed(), std::ssize(problem_.outputs));
  for (Index row = 0; row < outputs.rows(); ++row) {
    const Values known = problem_.measured.size() < problem_.outputs.size()
                             ? KnownAt(snapshot.history.points.row(row))
                             : Values();
    for (Index column = 0; column < outputs.cols(); ++column) {
      const std::string& name = problem_.outputs[column];
      outputs(row, column) = known.contains(name)
                                 ? known.at(name).number()
                                 : FindNumber(snapshot.TrialOf(row), name).value_or(std::nan(""));
    }
  }
  return outputs;
}

Values Searcher::KnownAt(const Vector& point) const {
  Values known;
  std::vector<search::Expression::Value> nodes;
  for (const auto& [name, formula] : problem_.known_outputs) {
    const search::Expression::Value& value =
        formula->Evaluate(point, whole_space().region().PresenceAt(point), nodes);
    if (std::isfinite(value.number) && !(value.is_absent && formula->has_lookup()))
      known.emplace(name, value.number);
  }
  return known;
}

std::optional<Values> Searcher::VariablesOf(const Trial& trial) const {
  Values variables = TodaysValues(problem_, trial);
  return FindFault(problem_, variables) ? std::nullopt : std::optional(std::move(variables));
}

Vector Searcher::Point(const Values& variables) {
  Vector point(problem_.dimensions.size());
  for (std::size_t i = 0; i < problem_.dimensions.size(); ++i) {
    Dimension& dimension = problem_.dimensions[i];
    point[static_cast<Index>(i)] = Exists(problem_.dimensions, i, variables)
                                       ? dimension.Coordinate(variables.at(dimension.name()))
                                       : search::RestingValue(dimension.variable());
  }
  return point;
}

Matrix Searcher::Points(const std::vector<Values>& variables) {
  Matrix points(variables.size(), problem_.dimensions.size());
  for (Index row = 0; row < points.rows(); ++row) points.row(row) = Point(variables[row]);
  return points;
}

bool Searcher::Contains(const Values& variables) {
  for (std::size_t i = 0; i < problem_.dimensions.size(); ++i) {
    const Dimension& dimension = problem_.dimensions[i];
    if (!Exists(problem_.dimensions, i, variables)) continue;
    if (!variables.contains(dimension.name()) || !dimension.Covers(variables.at(dimension.name())))
      return false;
  }
  return whole_space().Contains(Point(variables));
}

bool Searcher::MeetsRestrictions(const Values& variables) {
  return !unrestricted_ || space_->IsWithinBounds(Point(variables));
}

const search::Expression* Searcher::BrokenRule(const Values& variables) {
  const search::Region& region = whole_space().region();
  const std::optional<std::size_t> broken =
      region.rules().empty() ? std::nullopt : region.BrokenRule(Point(variables), /*is_typed=*/true);
  return broken ? region.rules()[*broken].get() : nullptr;
}

bool Searcher::IsKnownFeasible(const Values& variables) {
  if (!problem_.examples) return true;
  const Vector point = Point(variables);
  const auto lists = [&](const Matrix& points) {
    return (points.rowwise() - point.transpose()).cwiseEqual(0).rowwise().all().any();
  };
  const search::Examples& examples = *problem_.examples;
  return lists(examples.feasible) || (!lists(examples.infeasible) && examples.check && examples.check(point));
}

Trial Searcher::TrialAt(const Vector& point) const {
  Trial trial;
  const search::Region& region = whole_space().region();
  const search::Expression::Presence presence = region.PresenceAt(point);
  for (Index i = 0; i < point.size(); ++i) {
    if (presence.size() == 0 || presence[i])
      trial.variables[problem_.dimensions[i].name()] = problem_.dimensions[i].ValueAt(point[i]);
  }
  if (!problem_.candidates) return trial;
  Vector at_rest = point;
  region.Rest(at_rest);
  const std::optional<Index> found =
      all_candidates_ ? all_candidates_->Find(at_rest) : whole_space().FindCandidate(at_rest);
  if (!found) return trial;
  const auto& [table, points, table_rows, carried] = *problem_.candidates;
  for (const std::size_t column : carried) {
    trial.notes[table.columns()[column]] = std::string(table.Text(table_rows[*found], column));
  }
  return trial;
}

Values Searcher::CarriedAt(const Values& variables) {
  return problem_.candidates ? TrialAt(Point(variables)).notes : Values();
}

}  // namespace sonde::study
