#pragma once

#include <filesystem>

#include "sonde/core/matrix.h"

namespace sonde::problems {

// For each gene, five numbers that describe it and the effect that an assay measured for it.
struct GeneScreen {
  Matrix embedding;
  Vector effects;
};

// From a CSV file with a header, whose first column names the gene, whose column `y` is the effect and whose
// other columns are the embedding. One with more than five is reduced to its principal components.
GeneScreen ReadGeneScreen(const std::filesystem::path& path);

// The rows' coordinates along the first `count` principal axes, after each column is standardised. Each axis
// points the way of its largest entry.
Matrix PrincipalComponents(Matrix table, Index count);

}  // namespace sonde::problems
