#include "problems.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "sonde/bax/base_algorithm.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/sampling.h"
#include "sonde/neural/deep_kernel.h"
#include "sonde/problems/internal/gb1.h"
#include "sonde/problems/internal/gene_screen.h"
#include "sonde/problems/internal/volcano.h"
#include "sonde/problems/test_functions.h"

namespace sonde::ps_bax {
namespace {

using search::Goal;
using search::Variable;

constexpr const char* kGb1File = "four_mutations_full_data.csv.zip";

// Real variables whose ranges are those of the candidates.
search::Space SpaceOf(const Matrix& candidates) {
  std::vector<Variable> variables;
  variables.reserve(candidates.cols());
  for (Index j = 0; j < candidates.cols(); ++j) {
    variables.push_back(Variable::Real("x" + std::to_string(j + 1), candidates.col(j).minCoeff(),
                                       candidates.col(j).maxCoeff()));
  }
  return {variables, candidates};
}

// `values` holds the function at each candidate. The initial design is 2(d + 1) of them, drawn with
// replacement, where d counts the model's inputs.
Instance OnCandidates(const search::Space& space, const Vector& values, const Goal& goal,
                      const repro::Trial& trial) {
  Rng rng = trial.rng().Stream("initial design");
  Matrix design(2 * (space.feature_count() + 1), space.dimension());
  for (auto point : design.rowwise()) point = space.candidates().row(rng.Below(values.size()));
  return {
      .task = {space, goal},
      .black_box = [=](const Vector& point) { return Vector{{values[space.FindCandidate(point).value()]}}; },
      .initial_design = design};
}

Vector Negated(const problems::TestFunction& function, const Matrix& points) {
  Vector values(points.rows());
  for (Index i = 0; i < points.rows(); ++i) values[i] = -function.value(points.row(i));
  return values;
}

Instance LocalOptimization(const std::string& name, double lower, double upper, const repro::Trial& trial) {
  const problems::TestFunction function = problems::MakeTestFunction(name);
  const Index d = function.lower.size();
  const auto space = search::Space::Box(Vector::Constant(d, lower), Vector::Constant(d, upper));
  Rng rng = trial.rng().Stream("initial design");
  return {.task = {space},
          .black_box = [=](const Vector& point) { return Negated(function, point.transpose()); },
          .initial_design = space.FromUniform(UniformMatrix(2 * (d + 1), d, rng)),
          .score =
              [=](const search::Answer& answer) {
                const double regret = function.value(answer.points.row(0)) - function.optimum.value();
                return Scores{{"log10_regret", std::log10(std::max(regret, 1e-12))}};
              }};
}

Instance LevelSet(const Matrix& candidates, const Vector& values, double threshold,
                  const repro::Trial& trial) {
  Instance instance = OnCandidates(SpaceOf(candidates), values,
                                   {.kind = Goal::Kind::kLevelSet, .threshold = threshold}, trial);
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
  const Vector values = Negated(function, grid);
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

Instance TopK(const search::Space& space, const Vector& values, Index k, const repro::Trial& trial) {
  Instance instance = OnCandidates(space, values, {.kind = Goal::Kind::kTopK, .k = k}, trial);
  instance.score = [truth = bax::TopK(values, k)](const search::Answer& answer) {
    return Scores{{"jaccard", bax::JaccardDistance(answer.candidate_rows, truth)},
                  {"f1", bax::F1Score(answer.candidate_rows, truth)}};
  };
  return instance;
}

Instance Rosenbrock(const repro::Trial& trial) {
  const Vector axis = Vector::LinSpaced(10, -2, 2);
  const Matrix grid = PointSet::Grid({axis, axis, axis}).points();
  return TopK(SpaceOf(grid), Negated(problems::MakeTestFunction("rosenbrock3"), grid), 4, trial);
}

// The same 10,000 variants serve every trial and every seed.
Instance Proteins(const repro::Trial& trial) {
  constexpr Index kVariants = 10000;
  static const problems::Gb1 all =
      problems::ReadGb1(trial.data.at(kGb1File));  // Checksums make copies equal.
  Rng rng = Rng(0).Stream("GB1 subset");
  std::vector<std::string> variants;
  Vector fitness(kVariants);
  Vector positions(kVariants);
  for (const Index row : SampleWithoutReplacement(std::ssize(all.variants), kVariants, rng)) {
    const Index position = std::ssize(variants);
    variants.push_back(all.variants[row]);
    fitness[position] = all.fitness[row];
    positions[position] = static_cast<double>(position);
  }
  Instance instance = TopK({{Variable::Sequence("variant", variants)}, positions}, fitness, 10, trial);
  const auto warm_steps = static_cast<int>(trial.Number("warm_training_steps"));
  instance.surrogate =
      neural::MakeDeepKernel({.steps = static_cast<int>(trial.Number("training_steps")),
                              .warm_steps = warm_steps > 0 ? std::optional(warm_steps) : std::nullopt});
  return instance;
}

// The authors' code asks for disturbances with a variance and a length scale of 1, and gets ln 2 for both.
Instance GeneScreen(const repro::Trial& trial) {
  const auto [embedding, effects] = problems::ReadGeneScreen(trial.data.begin()->second);
  const Goal goal = {.kind = Goal::Kind::kDiverseSet,
                     .k = 10,
                     .risk_deviation = std::sqrt(std::numbers::ln2),
                     .risk_length_scale = std::numbers::ln2};
  Instance instance = OnCandidates(SpaceOf(embedding), effects, goal, trial);
  const Matrix disturbances =
      *goal.risk_deviation *
      bax::StandardDisturbances(instance.task.space.candidate_features().points(), goal.risk_length_scale);
  const double best =
      bax::ExpectedBest(effects, disturbances, bax::DiverseSet(effects, disturbances, goal.k));
  instance.score = [best, disturbances, values = effects](const search::Answer& answer) {
    return Scores{{"regret", best - bax::ExpectedBest(values, disturbances, answer.candidate_rows)}};
  };
  return instance;
}

Instance Window(const Unseen& unseen, const repro::Trial& trial) {
  constexpr Index kPoints = 2000;
  const problems::TestFunction function = problems::MakeTestFunction(unseen.function);
  const Vector range = function.upper - function.lower;
  Rng rng = trial.rng().Stream("window");
  const Vector corner = function.lower + 0.1 * range.cwiseProduct(UniformMatrix(range.size(), 1, rng));
  const Matrix pool =
      search::Space::Box(corner, corner + 0.9 * range).FromUniform(SobolPoints(kPoints, range.size(), rng));
  const Vector values = (function.maximize ? -1 : 1) * Negated(function, pool);
  const auto quantile = [&](double share) { return Quantile({values.begin(), values.end()}, share); };
  Instance instance =
      unseen.goal == Goal::Kind::kTopK
          ? TopK(SpaceOf(pool), values, unseen.size, trial)
          : LevelSet(pool, values, quantile(1 - static_cast<double>(unseen.size) / kPoints), trial);
  instance.black_box =
      [exact = instance.black_box, noise = trial.rng().Stream("noise"),
       deviation = unseen.noise * (quantile(0.75) - quantile(0.25))](const Vector& point) mutable -> Vector {
    return exact(point).array() + deviation * noise.Normal();
  };
  return instance;
}

std::vector<Problem> AllProblems() {
  using enum Goal::Kind;
  std::vector<Problem> all = {
      {"hartmann", kOptimum, std::bind_front(LocalOptimization, "hartmann6", 0, 1)},
      {"ackley", kOptimum, std::bind_front(LocalOptimization, "ackley10", -1, 1)},
      {"himmelblau", kLevelSet, Himmelblau},
      {"rosenbrock", kTopK, Rosenbrock},
      {"gb1", kTopK, Proteins, {kGb1File}},
      {"tau", kDiverseSet, GeneScreen, {"sanchez_2021_tau_top_5000.csv"}, {"tau_top5000_rnai_pca5.csv"}},
      {"ifng", kDiverseSet, GeneScreen, {"schmidt_2021_ifng_top_5000.csv"}, {"ifng_top5000_rnai_pca5.csv"}}};
  for (const Volcano& volcano : kVolcanoes) {
    all.push_back({volcano.problem,
                   Goal::Kind::kLevelSet,
                   std::bind_front(MaungaWhau, volcano.threshold_in_metres),
                   {kVolcanoFile}});
  }
  for (const Unseen& unseen : kUnseen)
    all.push_back({unseen.problem, unseen.goal, std::bind_front(Window, unseen)});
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
