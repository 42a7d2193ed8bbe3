#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "sonde/core/internal/files.h"
#include "sonde/core/matrix.h"

namespace sonde::testing {

// A file of golden values, from SONDE_REFERENCE_DIR if that is set and otherwise from tests/reference.
inline nlohmann::json ReadReference(const std::string& name) {
  const char* chosen = std::getenv("SONDE_REFERENCE_DIR");
  const std::filesystem::path folder = chosen != nullptr ? chosen : SONDE_DEFAULT_REFERENCE_DIR;
  return nlohmann::json::parse(ReadFile(folder / name));
}

inline Vector ToVector(const nlohmann::json& list) {
  const auto values = list.get<std::vector<double>>();
  return Vector::Map(values.data(), std::ssize(values));
}

inline Matrix ToMatrix(const nlohmann::json& rows) {
  Matrix matrix(rows.size(), rows.at(0).size());
  for (Index i = 0; i < matrix.rows(); ++i) matrix.row(i) = ToVector(rows.at(i));
  return matrix;
}

}  // namespace sonde::testing
