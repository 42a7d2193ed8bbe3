#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "descriptor.h"

namespace sonde::study {

// One of a study's numbered locks, held against other threads and processes alike. The system releases it
// when its holder dies, which is how an abandoned trial is told from one that is being evaluated.
class Lock {
 public:
  // Held while points are being chosen, so that each asker sees the points of the one before. A positive
  // number is that of a trial under evaluation.
  static constexpr std::int64_t kAsking = 0;

  static Lock Wait(const std::filesystem::path& folder, std::int64_t number);
  // Nothing if it is held.
  static std::optional<Lock> Try(const std::filesystem::path& folder, std::int64_t number);

 private:
  explicit Lock(Descriptor file) : file_(std::move(file)) {}
  static std::optional<Lock> Take(const std::filesystem::path& folder, std::int64_t number, int operation);

  Descriptor file_;
};

}  // namespace sonde::study
