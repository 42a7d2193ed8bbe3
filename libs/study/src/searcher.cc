#include "sonde/study/internal/searcher.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <numeric>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "go_problem.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/names.h"
#include "sonde/search/internal/goal.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/text.h"

namespace sonde::study {
namespace {

std::size_t FeatureCount(const search::Variable& variable) {
  if (variable.kind == search::Variable::Kind::kCategorical) return variable.labels.size();
  if (variable.kind != search::Variable::Kind::kSequence) return 1;
  std::vector<std::bitset<256>> letters(variable.labels[0].size());
  for (const std::string& label : variable.labels) {
    for (std::size_t i = 0; i < letters.size(); ++i) letters[i].set(static_cast<unsigned char>(label[i]));
  }
  std::size_t count = 0;
  for (const std::bitset<256>& seen : letters) count += seen.count() > 1 ? seen.count() : 0;
  return count;
}

// Before the space is built, which takes memory in proportion.
void CheckSize(const Problem& problem) {
  std::size_t features = 0;
  for (const Dimension& dimension : problem.dimensions) {
    features += FeatureCount(dimension.variable());
    if (features <= kMostFeatures) continue;
    throw InputError(
        fmt::format("with {} the model would have {} features (one for each number, label or "
                    "varying letter), beyond the limit of {}",
                    Quoted(dimension.name()), features, kMostFeatures));
  }
  const bool uses_grid = !search::SeeksPoint(problem.goal);
  const std::size_t candidates = problem.candidates ? problem.candidates->table_rows.size()
                                 : uses_grid        ? problem.options.grid_points
                                                    : 0;
  if (candidates * features > kMostCandidateFeatures) {
    throw InputError(fmt::format("{} candidates times {} features are beyond the limit of {}", candidates,
                                 features, kMostCandidateFeatures));
  }
}

const double* FindNumber(const Trial& trial, const std::string& name) {
  return std::get_if<double>(FindValue(trial, name));
}

}  // namespace

Index Snapshot::Count(State state) const { return std::ranges::count(trials, state, &Trial::state); }

Searcher::Searcher(Problem problem) : problem_(std::move(problem)) { Build(); }

void Searcher::Build() try {
  CheckSize(problem_);
  strategy_.reset();
  space_.reset();
  std::vector<search::Variable> variables;
  for (const Dimension& dimension : problem_.dimensions) variables.push_back(dimension.variable());
  space_ = problem_.candidates ? search::Space(std::move(variables), problem_.candidates->points)
                               : search::Space(std::move(variables));
  labels_in_space_ = LabelCount();

  const search::Task task{*space_, problem_.goal, std::ssize(problem_.outputs), problem_.examples};
  if (problem_.method.name.empty()) {
    const std::vector<std::string> methods = MethodsFor(task);
    if (methods.empty()) throw InputError("no method serves this goal with these constraints");
    problem_.method.name = methods[0];
  }
  if (problem_.uses_go()) {
    const GoProblem checked(problem_);
    return;
  }
  if (std::vector<std::string> names = MethodNames(); std::ranges::count(names, problem_.method.name) == 0) {
    names.emplace_back("go");
    throw InputError(UnknownNameMessage("method", problem_.method.name, names));
  }
  problem_.options.surrogate = MakeModel(problem_.model);
  strategy_ = MakeStrategy(problem_.method, task, problem_.options);
} catch (const InputError& error) {
  const std::string& left_out = problem_.left_out_examples;
  throw InputError(fmt::format("{}: {}{}{}", problem_.file_name, Printable(error.what()),
                               left_out.empty() ? "" : "; ", left_out));
}

search::Strategy& Searcher::strategy() {
  if (strategy_) return *strategy_;
  throw InputError(
      "the method go has no model and works only with `sonde run`; to ask or predict, use challenger");
}

std::size_t Searcher::LabelCount() const {
  std::size_t count = 0;
  for (const Dimension& dimension : problem_.dimensions) count += dimension.variable().labels.size();
  return count;
}

// The standard's hash may differ between builds, which only costs a warm start.
std::string Searcher::Fingerprint() const {
  std::string text = SONDE_VERSION + problem_.canonical_text;
  for (const Dimension& dimension : problem_.dimensions) {
    text += fmt::format("\n{}:{}", dimension.name(), fmt::join(dimension.variable().labels, "\t"));
  }
  std::string_view numbers;
  if (problem_.candidates || problem_.examples) {
    const Matrix& points = problem_.candidates ? problem_.candidates->points : problem_.examples->feasible;
    numbers = {reinterpret_cast<const char*>(points.data()), points.size() * sizeof(double)};
  }
  const std::hash<std::string_view> hash;
  return fmt::format("{:x}-{:x}", hash(text), hash(numbers));
}

std::optional<std::string> Searcher::Objection(const Trial& trial) const {
  constexpr std::string_view kRemedy =
      "undo the change, or add that column to what `sonde export` prints and tell it back";
  for (const Dimension& dimension : problem_.dimensions) {
    const Value* value = FindValue(trial, dimension.name());
    if (value == nullptr) return fmt::format("has no value for {}; {}", Quoted(dimension.name()), kRemedy);
    if (const auto objection = dimension.Objection(dimension.Coerce(*value))) {
      return fmt::format("no longer fits {}: {}", Quoted(dimension.name()), *objection);
    }
  }
  for (const search::Level level : search::kLevels) {
    if (problem_.is_bilevel() && problem_.HasOutputs(trial, level)) return std::nullopt;
  }
  for (const std::string& output : problem_.outputs) {
    if (FindNumber(trial, output) == nullptr)
      return fmt::format("has no number for {}; {}", Quoted(output), kRemedy);
  }
  return std::nullopt;
}

void Searcher::CheckData(const std::vector<Trial>& trials) const {
  const std::vector<std::string> names = problem_.InputNames();
  const std::set<std::string> inputs(names.begin(), names.end());
  Values dropped;
  for (const Trial& trial : trials) {
    if (trial.state != State::kDone) continue;
    std::optional<std::string> objection = Objection(trial);
    for (const auto& [name, value] : trial.variables) {
      if (objection || inputs.contains(name) || dropped.try_emplace(name, value).first->second == value)
        continue;
      objection = fmt::format(
          "varied {}, which is no longer a variable; put it back, or tell what `sonde "
          "export` prints to a new study",
          Quoted(name));
    }
    if (!objection) continue;
    throw InputError(fmt::format("{} has changed in a way that the data cannot follow: trial {} {}",
                                 problem_.file_name, trial.id, *objection));
  }
}

Snapshot Searcher::Digest(std::vector<Trial> trials) {
  CheckData(trials);
  Snapshot snapshot{.trials = std::move(trials)};
  std::vector<std::size_t> order(snapshot.trials.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return snapshot.trials[i].finish_order; });

  std::map<State, std::vector<Values>> variables;
  for (const std::size_t i : order) {
    const Trial& trial = snapshot.trials[i];
    std::optional<Values> values = VariablesOf(trial);
    if (values) variables[trial.state].push_back(*std::move(values));
    if (trial.state == State::kDone) snapshot.observed.push_back(i);
  }
  search::History& history = snapshot.history;
  history.points = Points(variables[State::kDone]);
  history.failed = Points(variables[State::kFailed]);
  history.pending = Points(variables[State::kPending]);
  history.outputs.resize(history.observed(), std::ssize(problem_.outputs));
  for (Index row = 0; row < history.outputs.rows(); ++row) {
    for (Index column = 0; column < history.outputs.cols(); ++column) {
      const double* number = FindNumber(snapshot.trials[snapshot.observed[row]], problem_.outputs[column]);
      history.outputs(row, column) = number != nullptr ? *number : std::nan("");
    }
  }
  return snapshot;
}

std::optional<Values> Searcher::VariablesOf(const Trial& trial) const {
  Values variables;
  for (const Dimension& dimension : problem_.dimensions) {
    const Value* value = FindValue(trial, dimension.name());
    if (value == nullptr) return std::nullopt;
    variables[dimension.name()] = dimension.Coerce(*value);
    if (dimension.Objection(variables[dimension.name()])) return std::nullopt;
  }
  return variables;
}

Vector Searcher::Point(const Values& variables) {
  Vector point(problem_.dimensions.size());
  for (Index i = 0; i < point.size(); ++i) {
    point[i] = problem_.dimensions[i].Coordinate(variables.at(problem_.dimensions[i].name()));
  }
  return point;
}

Matrix Searcher::Points(const std::vector<Values>& variables) {
  Matrix points(variables.size(), problem_.dimensions.size());
  for (Index row = 0; row < points.rows(); ++row) points.row(row) = Point(variables[row]);
  if (LabelCount() != labels_in_space_) Build();
  return points;
}

bool Searcher::Contains(const Values& variables) {
  const auto covers = [&](const Dimension& d) { return d.Covers(variables.at(d.name())); };
  if (!std::ranges::all_of(problem_.dimensions, covers)) return false;
  return !problem_.candidates || space_->FindCandidate(Point(variables));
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
  for (Index i = 0; i < point.size(); ++i) {
    trial.variables[problem_.dimensions[i].name()] = problem_.dimensions[i].ValueAt(point[i]);
  }
  const std::optional<Index> found = problem_.candidates ? space_->FindCandidate(point) : std::nullopt;
  if (!found) return trial;
  const auto& [table, points, table_rows, carried] = *problem_.candidates;
  for (const std::size_t column : carried) {
    trial.notes[table.columns()[column]] = std::string(table.Text(table_rows[*found], column));
  }
  return trial;
}

Values Searcher::CarriedAt(const Values& variables) { return TrialAt(Point(variables)).notes; }

}  // namespace sonde::study
