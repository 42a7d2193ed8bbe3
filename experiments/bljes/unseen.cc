#include "unseen.h"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "sonde/core/sampling.h"
#include "sonde/gp/internal/data.h"
#include "sonde/problems/internal/bilevel_families.h"
#include "sonde/problems/test_functions.h"

namespace sonde::bljes_paper {
namespace {

using Output = std::function<double(const Vector& point)>;

// The negated function on a turned cube, 0.8 of its domain wide and shifted by up to 0.1, with a mean of
// about 0 and a deviation of about 1.
Output Objective(const std::string& name, Index dimension, Rng& rng) {
  const problems::TestFunction function =
      problems::MakeTestFunction(name == "himmelblau" ? name : name + std::to_string(dimension));
  const Vector width = function.upper - function.lower;
  const Matrix turn = 0.8 * width.asDiagonal() * problems::RandomRotation(dimension, rng);
  const Vector center =
      function.lower.array() + width.array() * (0.4 + 0.2 * UniformMatrix(dimension, 1, rng).array());
  const auto raw = [=](const Vector& point) {
    return -function.value(center + turn.lazyProduct((point.array() - 0.5).matrix()));
  };
  const Matrix points = SobolPoints(1024, dimension, rng);
  Vector values(points.rows());
  for (Index row = 0; row < points.rows(); ++row) values[row] = raw(points.row(row));
  return [raw, units = gp::Standardization::Of(values)](const Vector& point) {
    return (raw(point) - units.offset) / units.scale;
  };
}

// A wave in a random direction, which holds on two thirds of its period.
Output Constraint(Index dimension, Rng& rng) {
  const Vector frequency = 8 * problems::RandomRotation(dimension, rng).col(0);
  return [frequency, phase = 6 * rng.Uniform()](const Vector& point) {
    return 0.5 + std::cos(frequency.dot(point) + phase);
  };
}

}  // namespace

std::optional<problems::Landscape> MakeUnseen(const std::string& name, Rng rng) {
  std::vector<std::string> parts;
  std::istringstream stream(name);
  for (std::string part; std::getline(stream, part, '-');) parts.push_back(part);
  if (parts.size() < 3) return std::nullopt;
  const Index constraints = parts.back() == "constrained" ? 1 : 0;
  problems::Landscape landscape = {.variables_per_level = std::stoi(parts[2]),
                                   .leader_constraints = constraints,
                                   .follower_constraints = constraints};
  std::vector<Output> outputs = {Objective(parts[0], landscape.dimension(), rng),
                                 Objective(parts[1], landscape.dimension(), rng)};
  for (Index j = 0; j < 2 * constraints; ++j) outputs.push_back(Constraint(landscape.dimension(), rng));
  landscape.outputs = [outputs](const Vector& point) {
    Vector values(outputs.size());
    std::ranges::transform(outputs, values.begin(), [&](const Output& output) { return output(point); });
    return values;
  };
  return landscape;
}

}  // namespace sonde::bljes_paper
