#include "sonde/search/internal/features.h"

#include <bitset>

#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde::search {

Index CountFeatures(const Variable& variable) {
  if (variable.lower == variable.upper && !variable.model_bounds) return 0;
  if (variable.kind == Variable::Kind::kCategorical) return std::ssize(variable.labels);
  if (variable.kind != Variable::Kind::kSequence) return 1;
  std::vector<std::bitset<256>> letters(variable.labels[0].size());
  for (const std::string& label : variable.labels) {
    for (std::size_t i = 0; i < letters.size(); ++i) letters[i].set(static_cast<unsigned char>(label[i]));
  }
  std::size_t count = 0;
  for (const std::bitset<256>& seen : letters) count += seen.count() > 1 ? seen.count() : 0;
  return static_cast<Index>(count);
}

void CheckFeatureCount(const std::vector<Variable>& variables, Index candidates) {
  constexpr Index kMostFeatures = 3000;
  constexpr Index kMostCandidateFeatures = 250'000'000;
  Index features = 0;
  for (const Variable& variable : variables) {
    features += CountFeatures(variable);
    if (features <= kMostFeatures) continue;
    throw InputError(
        fmt::format("with '{}' the model would have {} features (one for each number, label or "
                    "varying letter), beyond the limit of {}",
                    variable.name, features, kMostFeatures));
  }
  if (features > 0 && candidates > kMostCandidateFeatures / features) {
    throw InputError(fmt::format("{} candidates times {} features are beyond the limit of {}", candidates,
                                 features, kMostCandidateFeatures));
  }
}

}  // namespace sonde::search
