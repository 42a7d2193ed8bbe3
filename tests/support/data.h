#pragma once

#include <cstdlib>
#include <filesystem>

namespace sonde::testing {

// Where the public data sets may be. Tests never download one, and are skipped without it.
inline std::filesystem::path DataFolder() {
  const char* chosen = std::getenv("SONDE_DATA_DIR");
  return std::filesystem::absolute(chosen != nullptr ? chosen : SONDE_DEFAULT_DATA_DIR);
}

}  // namespace sonde::testing
