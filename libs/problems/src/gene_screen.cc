#include "sonde/problems/internal/gene_screen.h"

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

#include "rows.h"
#include "sonde/core/internal/files.h"
#include "sonde/core/internal/linear_algebra.h"

namespace sonde::problems {

GeneScreen ReadGeneScreen(const std::filesystem::path& path) {
  constexpr Index kDimension = 5;
  const std::string text = ReadFile(path);
  RowReader rows(path.string(), text);
  rows.Next();
  const std::size_t columns = rows.fields().size();
  const std::size_t effect = rows.Find("y");
  const Index width = static_cast<Index>(columns) - 2;
  if (width < kDimension) rows.Refuse(fmt::format("need a name, y and at least {} more columns", kDimension));

  std::vector<double> entries;
  std::vector<double> effects;
  while (rows.Next()) {
    effects.push_back(rows.Number(effect));
    for (std::size_t j = 1; j < columns; ++j) {
      if (j != effect) entries.push_back(rows.Number(j));
    }
  }
  if (effects.empty()) rows.Refuse("there are no genes");
  Matrix table = Matrix::Map(entries.data(), width, std::ssize(effects)).transpose();
  return {
      .embedding = width > kDimension ? PrincipalComponents(std::move(table), kDimension) : std::move(table),
      .effects = Vector::Map(effects.data(), std::ssize(effects))};
}

Matrix PrincipalComponents(Matrix table, Index count) {
  for (auto column : table.colwise()) {
    column.array() -= column.mean();
    if (const double variance = column.cwiseAbs2().mean(); variance > 0) column /= std::sqrt(variance);
  }
  Matrix gram(table.cols(), table.cols());
  MultiplyTransposeBy(table, table, gram);
  Matrix axes =
      Eigen::SelfAdjointEigenSolver<Matrix>(gram).eigenvectors().rightCols(count).rowwise().reverse();
  for (auto axis : axes.colwise()) {
    if (axis.maxCoeff() < -axis.minCoeff()) axis = -axis;
  }
  Matrix components(table.rows(), count);
  Multiply(table, axes, components);
  return components;
}

}  // namespace sonde::problems
