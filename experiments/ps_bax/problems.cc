#include "problems.h"

#include <algorithm>
#include <stdexcept>

#include "sonde/bax/base_algorithm.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/problems/internal/volcano.h"
#include "sonde/problems/test_functions.h"

namespace sonde::ps_bax {
namespace {

using search::Goal;
using search::Variable;

// Only the rows of `candidates` may be tried, and `values` holds the function at each. The initial design is
// 2(d + 1) of them, drawn with replacement.
Instance OnCandidates(const Matrix& candidates, const Vector& values, const Goal& goal,
                      const repro::Trial& trial) {
  std::vector<Variable> variables;
  variables.reserve(candidates.cols());
  for (Index j = 0; j < candidates.cols(); ++j) {
    variables.push_back(Variable::Real("x" + std::to_string(j + 1), candidates.col(j).minCoeff(),
                                       candidates.col(j).maxCoeff()));
  }
  const search::Space space(variables, candidates);
  Rng rng = trial.rng().Stream("initial design");
  Matrix design(2 * (space.dimension() + 1), space.dimension());
  for (auto point : design.rowwise()) point = candidates.row(rng.Below(candidates.rows()));
  return {
      .task = {space, goal},
      .black_box = [=](const Vector& point) { return Vector{{values[space.FindCandidate(point).value()]}}; },
      .initial_design = design};
}

Instance LevelSet(const Matrix& candidates, const Vector& values, double threshold,
                  const repro::Trial& trial) {
  Instance instance =
      OnCandidates(candidates, values, {.kind = Goal::Kind::kLevelSet, .threshold = threshold}, trial);
  if (std::get<bool>(trial.settings.at("start_with_maximizer"))) {
    Matrix& design = instance.initial_design;
    design.conservativeResize(design.rows() + 1, Eigen::NoChange);
    design.bottomRows(1) = candidates.row(std::max_element(values.begin(), values.end()) - values.begin());
  }
  instance.score = [=, truth = bax::LevelSet(values, threshold)](const search::Answer& answer) {
    const auto found = static_cast<double>((values(answer.candidate_rows).array() > threshold).count());
    return Scores{{"f1", bax::F1Score(answer.candidate_rows, truth)},
                  {"missed", 1 - found / static_cast<double>(truth.size())}};
  };
  return instance;
}

Instance Himmelblau(const repro::Trial& trial) {
  const problems::TestFunction function = problems::MakeTestFunction("himmelblau");
  const Vector axis = Vector::LinSpaced(50, function.lower[0], function.upper[0]);
  const Matrix grid = PointSet::Grid({axis, axis}).points();
  Vector values(grid.rows());
  for (Index i = 0; i < grid.rows(); ++i) values[i] = -function.value(grid.row(i));
  return LevelSet(grid, values, Quantile({values.begin(), values.end()}, 0.55), trial);
}

// The cell in row i and column j of the file is candidate 61 i + j, and lies at (10 i, 10 j) metres.
Instance MaungaWhau(double threshold, const repro::Trial& trial) {
  const Matrix heights = problems::ReadVolcano(trial.data.at(kVolcanoFile));
  const auto axis = [](Index cells) -> Vector {
    return problems::kVolcanoCellInMetres * Vector::LinSpaced(cells, 0, static_cast<double>(cells - 1));
  };
  return LevelSet(PointSet::Grid({axis(heights.rows()), axis(heights.cols())}).points(),
                  heights.reshaped<Eigen::RowMajor>(), threshold, trial);
}

std::vector<Problem> AllProblems() {
  std::vector<Problem> all = {{"himmelblau", Goal::Kind::kLevelSet, Himmelblau}};
  for (const Volcano& volcano : kVolcanoes) {
    all.push_back({volcano.problem,
                   Goal::Kind::kLevelSet,
                   std::bind_front(MaungaWhau, volcano.threshold_in_metres),
                   {kVolcanoFile}});
  }
  return all;
}

}  // namespace

const Problem& FindProblem(const std::string& name) {
  static const std::vector<Problem> all = AllProblems();
  const auto found = std::ranges::find(all, name, &Problem::name);
  if (found == all.end()) throw std::logic_error("there is no problem " + name);
  return *found;
}

}  // namespace sonde::ps_bax
